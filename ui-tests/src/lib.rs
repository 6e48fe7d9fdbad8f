//! The macros as the compiler and other crates see them. The cases are in `tests`.
