//! The host under egui_kittest, which draws only for input and for the frames that egui asks for.

mod clipboard;
mod frames;
mod keys;
mod reports;
mod rig;
mod screen;
mod title;
