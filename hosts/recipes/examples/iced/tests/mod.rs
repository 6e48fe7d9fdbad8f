mod program;
mod reports;
mod screen;
mod shell;
