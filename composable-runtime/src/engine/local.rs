//! Markers that keep a type on its thread, where alone its id has a meaning.

use std::marker::PhantomData;

pub(crate) type Local = PhantomData<*const UseRemoteAcrossThreads>;

/// `Local`, for a handle to a `T`. The handle is invariant, and `Unpin` and unwind safe for any `T`.
pub(crate) type LocalTo<T> = PhantomData<(fn(&T) -> &T, *const UseRemoteAcrossThreads)>;

/// The compiler prints this name when a handle is sent to another thread.
pub(crate) struct UseRemoteAcrossThreads;
