use std::time::Duration;

use composables::hooks::{Cache, CacheOptions, HttpRequest, Query, use_cache_with};
use composables::prelude::*;

use crate::{Book, Notice, api, use_session};

/// The server's books, for the whole app.
#[store]
pub(crate) fn use_books() -> Books {
    let options = CacheOptions::new()
        .fresh_for(Duration::from_secs(60))
        .keep_for(Duration::MAX)
        .capacity(50)
        .retry(2)
        .backoff(Duration::from_millis(250))
        .timeout(api::time_limit());
    let search = async |query: String| {
        let url = Query::new().with("q", query).append_to("/books");
        api::send::<Vec<Book>>(HttpRequest::new("GET", url)).await
    };
    let (found, writes) = (use_cache_with(search, options), api::use_writes::<()>());

    expose! {
        /// What each query finds.
        let found: Cache<String, Vec<Book>, String>,
        /// Shows the book in the full list at once, and takes it back if the server refuses.
        async fn add(book: Book) -> Result<(), String> = async move |book| {
            let token = use_session().account.get().ok_or("Sign in first.")?.token;
            let mut request = api::post("/books", &book);
            request.headers.set("Authorization", format!("Bearer {token}"));
            let added = Notice::news(format!("Added “{}”", book.title));

            let draft = found.optimistic(String::new(), move |books| {
                if !books.contains(&book) {
                    books.insert(0, book.clone());
                }
            });
            writes.call(request).await.map_err(|it| it.to_string())??;
            draft.commit();
            found.invalidate_all();
            added.emit();
            Ok(())
        },
    }
}
