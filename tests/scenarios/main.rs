//! Small apps' logic, written and tested as a user would.

#![cfg(not(target_family = "wasm"))]

mod arithmetic;
mod auth_store;
mod book_and_user_lists;
mod fetch_and_count;
mod independent_counters;
mod item_list;
mod reducer_store;
mod search_as_you_type;
mod shared_counter;
mod sign_up_form;
