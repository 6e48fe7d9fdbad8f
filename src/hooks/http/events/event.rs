/// One event from [`use_event_source`](super::use_event_source), which has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServerEvent {
    /// Its `event` field, or `message` if it has none.
    pub name: String,
    /// Its `data` fields, with a line feed between each two.
    pub data: String,
    /// The last `id` that the server gave, in this event or an earlier one. It may be empty.
    pub id: String,
}
