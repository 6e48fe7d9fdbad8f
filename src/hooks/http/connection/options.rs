use std::fmt;
use std::time::Duration;

use super::ConnectionError;
use crate::hooks::HttpHeaders;
use crate::hooks::shared::Backoff;
use crate::prelude::*;

/// So that a backoff of zero cannot spin.
const SHORTEST_WAIT: Duration = Duration::from_millis(10);

/// The options that both hooks have.
pub(crate) struct Settings {
    pub(crate) headers: Box<dyn FnOnce() -> ReadSignal<HttpHeaders>>,
    pub(crate) start_closed: bool,
    pub(crate) max_message: usize,
    pub(crate) policy: Policy,
}

pub(crate) struct Policy {
    pub(crate) retry: Option<u32>,
    pub(crate) retry_if: Box<dyn Fn(&ConnectionError) -> bool>,
    pub(crate) backoff: Duration,
    pub(crate) timeout: Option<Duration>,
    pub(crate) idle_timeout: Option<Duration>,
}

impl Policy {
    pub(super) fn backoff(&self) -> Backoff {
        Backoff {
            first: self.backoff.max(SHORTEST_WAIT),
            jitter: true,
        }
    }
}

impl Settings {
    pub(crate) fn new() -> Self {
        Self {
            headers: Box::new(|| HttpHeaders::new().into()),
            start_closed: false,
            max_message: 16 * 1024 * 1024,
            policy: Policy {
                retry: None,
                retry_if: Box::new(ConnectionError::is_transient),
                backoff: Duration::from_secs(1),
                timeout: Some(Duration::from_secs(30)),
                idle_timeout: None,
            },
        }
    }

    pub(crate) fn describe(&self, f: &mut fmt::DebugStruct<'_, '_>) -> fmt::Result {
        f.field("start_closed", &self.start_closed)
            .field("max_message", &self.max_message)
            .field("retry", &self.policy.retry)
            .field("backoff", &self.policy.backoff)
            .field("timeout", &self.policy.timeout)
            .field("idle_timeout", &self.policy.idle_timeout)
            .finish_non_exhaustive()
    }
}

/// The builder methods for a field `settings`. The texts are for their examples: the start of a
/// call with options, and lines that provide a server which fails, one which never answers, and
/// one which sends `hello` and no more.
macro_rules! connection_options {
    ($call:literal, failing: $failing:literal, mute: $mute:literal, greeting: $greeting:literal) => {
        /// Waits for `open()` before it connects. By default it connects at once.
        ///
        #[doc = connection_options!(@example $mute, $call, "start_closed(true)", 0,
                    "assert_eq!(live.status.get(), ConnectionStatus::Closed);")]
        pub fn start_closed(mut self, start_closed: bool) -> Self {
            self.settings.start_closed = start_closed;
            self
        }

        /// How many times in a row to try again before giving up. By default there is no end, and
        /// with 0 it never reconnects. The count starts anew after a connection that lasted five
        /// seconds, and after an event stream that brought an event.
        ///
        #[doc = connection_options!(@example $failing, $call, "retry(2)", 3,
                    "assert_eq!(live.status.get(), ConnectionStatus::Closed);")]
        pub fn retry(mut self, retry: u32) -> Self {
            self.settings.policy.retry = Some(retry);
            self
        }

        /// Which failures are worth another attempt. By default those that are
        /// [transient](crate::hooks::ConnectionError::is_transient).
        ///
        #[doc = connection_options!(@example $failing, $call,
                    "retry_if(|error| error.status() == Some(401))", 0,
                    "assert_eq!(live.status.get(), ConnectionStatus::Closed);")]
        pub fn retry_if(
            mut self,
            retry_if: impl Fn(&$crate::hooks::ConnectionError) -> bool + 'static,
        ) -> Self {
            self.settings.policy.retry_if = Box::new(retry_if);
            self
        }

        /// The first wait before a retry, by default one second. It doubles with each failure, up
        /// to 30 seconds, and each wait is shortened by a random part of up to half. An
        /// effect that calls `open()` at each failure waits as long.
        ///
        #[doc = connection_options!(@example $failing, $call,
                    "backoff(Duration::from_secs(10)).retry(1)", 4,
                    "assert_eq!(live.status.get(), ConnectionStatus::Reconnecting);")]
        pub fn backoff(mut self, backoff: Duration) -> Self {
            self.settings.policy.backoff = backoff;
            self
        }

        /// How long each attempt to connect may take, on the app's clock. By default 30 seconds.
        ///
        #[doc = connection_options!(@example $mute, $call, "timeout(Duration::from_secs(5))", 5,
                    "assert!(matches!(live.error.get(), Some(ConnectionError::Timeout { .. })));")]
        pub fn timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
            self.settings.policy.timeout = timeout.into();
            self
        }

        /// Takes the server for dead, and reconnects, when nothing at all has come for this long.
        /// Set it where the server is known to send something at intervals. By default a quiet
        /// connection is left alone.
        ///
        #[doc = connection_options!(@example $greeting, $call,
                    "idle_timeout(Duration::from_secs(45))", 45,
                    "assert!(matches!(live.error.get(), Some(ConnectionError::Silent { .. })));")]
        pub fn idle_timeout(mut self, idle_timeout: impl Into<Option<Duration>>) -> Self {
            self.settings.policy.idle_timeout = idle_timeout.into();
            self
        }

        /// The most bytes that a message from the server may have. By default 16 MiB. A larger one
        /// closes the connection. Of an event, only its data counts.
        ///
        #[doc = connection_options!(@example $greeting, $call, "max_message(4)", 0,
                    "assert!(matches!(live.error.get(), Some(ConnectionError::TooLarge { .. })));")]
        pub fn max_message(mut self, max_message: usize) -> Self {
            self.settings.max_message = max_message;
            self
        }
    };
    (@example $server:literal, $call:literal, $option:literal, $seconds:literal, $check:literal) => {
        concat!(
            "```\n# use composables::{hooks::*, prelude::*, testing::advance};\n",
            "# use std::time::Duration;\n# composables::testing::app().run(|| {\n# ",
            $server,
            "\nlet live = ",
            $call,
            ".",
            $option,
            ");\n",
            "advance(Duration::from_secs(",
            $seconds,
            "));\n",
            $check,
            "\n# });\n```",
        )
    };
}

pub(crate) use connection_options;
