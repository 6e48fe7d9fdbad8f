//! What a failed exchange says about trying again.

use std::error::Error;
use std::{io, iter};

use rustls::{AlertDescription, CertificateError};

use super::Clients;
use crate::hooks::FetchError;
use crate::hooks::http::error::{Outlook, causes};

/// `url` is what was asked for at first, and `is_first` whether no redirect has come since.
pub(super) fn explain(
    error: reqwest::Error,
    url: &str,
    is_first: bool,
    clients: &Clients,
) -> FetchError {
    let error = error.without_url();
    let tls = chain(&error).find_map(|cause| cause.downcast_ref::<rustls::Error>());
    let mut reason = causes(&error);
    if let Some(rustls::Error::InvalidCertificate(CertificateError::UnknownIssuer)) = tls
        && let Some(fault) = &clients.fault_in_roots
    {
        reason = format!("{fault}: {reason}");
    }
    // The type of this error is private to hyper.
    let needs_password = reason.ends_with("proxy authorization required");
    let outlook = Outlook {
        is_lasting: error.is_builder() || needs_password || tls.is_some_and(is_lasting),
        may_have_arrived: !(is_first && (error.is_connect() || error.is_builder())),
    };
    FetchError::network(url, &reason, outlook)
}

/// The two sides cannot agree, as opposed to a fault on the line or in the server.
fn is_lasting(error: &rustls::Error) -> bool {
    use AlertDescription::{BadRecordMac, CloseNotify, InternalError, UserCanceled};
    !matches!(
        error,
        rustls::Error::DecryptError
            | rustls::Error::AlertReceived(
                BadRecordMac | CloseNotify | InternalError | UserCanceled
            )
    )
}

/// An `io::Error` gives as its source not the error that it wraps, but that one's source.
fn chain<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    iter::successors(Some(error), |&error| {
        match error.downcast_ref::<io::Error>() {
            Some(io) => Some(io.get_ref()? as _),
            None => error.source(),
        }
    })
}
