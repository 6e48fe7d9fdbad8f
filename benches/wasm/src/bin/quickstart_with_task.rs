//! The quickstart with one task that sleeps. See `build.rs`.

include!(concat!(env!("OUT_DIR"), "/quickstart.rs"));
