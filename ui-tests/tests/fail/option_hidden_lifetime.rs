use composables::prelude::*;

struct Token<'a>(&'a str);

#[composable]
fn use_length(#[default(Token(""))] token: Token) -> usize {
    token.0.len()
}

fn main() {
    use_length();
}
