//! Presses, drags and drops, which reach the page as a device's own do.

use crate::stage::act;

pub type Point = (i32, i32);

/// `held` is the buttons that are down afterwards: 1 for the left, and 2 for the right.
pub async fn mouse(step: &str, button: &str, held: u8, (x, y): Point) {
    let clicks = u8::from(step != "mouseMoved");
    let params = format!(
        r#"{{"type": "{step}", "x": {x}, "y": {y}, "button": "{button}", "buttons": {held}, "clickCount": {clicks}}}"#
    );
    act("Input.dispatchMouseEvent", params).await;
}

pub async fn hold(at: Point) {
    mouse("mousePressed", "left", 1, at).await;
}

pub async fn pull(to: Point) {
    mouse("mouseMoved", "left", 1, to).await;
}

pub async fn release(at: Point) {
    mouse("mouseReleased", "left", 0, at).await;
}

pub async fn drag(from: Point, to: Point) {
    hold(from).await;
    pull(((from.0 + to.0) / 2, (from.1 + to.1) / 2)).await;
    pull(to).await;
    release(to).await;
}

pub async fn click_with(button: &str, x: i32, y: i32) {
    let held = if button == "right" { 2 } else { 4 };
    mouse("mousePressed", button, held, (x, y)).await;
    mouse("mouseReleased", button, 0, (x, y)).await;
}

/// Each finger has an id and a place. For `touchEnd` they are those that lift.
pub async fn touch(step: &str, fingers: &[(u8, Point)]) {
    let point = |(id, (x, y)): &(u8, Point)| format!(r#"{{"id": {id}, "x": {x}, "y": {y}}}"#);
    let points = Vec::from_iter(fingers.iter().map(point)).join(",");
    let params = format!(r#"{{"type": "{step}", "touchPoints": [{points}]}}"#);
    act("Input.dispatchTouchEvent", params).await;
}

/// A key with its code, on which the browser itself acts.
pub async fn strike(key: &str, code: u8) {
    let text = if key == "Enter" { r"\r" } else { "" };
    for step in ["keyDown", "keyUp"] {
        let params = format!(
            r#"{{"type": "{step}", "key": "{key}", "code": "{key}", "text": "{text}", "windowsVirtualKeyCode": {code}, "nativeVirtualKeyCode": {code}}}"#
        );
        act("Input.dispatchKeyEvent", params).await;
    }
}

/// What is dragged in from another program.
pub struct Payload(String);

impl Payload {
    /// Files at the top of this checkout.
    pub fn files(names: &[&str]) -> Self {
        let paths = names
            .iter()
            .map(|name| format!("{}/{name}", env!("CARGO_MANIFEST_DIR")));
        let paths = serde_json::to_string(&Vec::from_iter(paths)).unwrap();
        Self(format!(r#""items": [], "files": {paths}"#))
    }

    pub fn text(text: &str) -> Self {
        Self(format!(
            r#""items": [{{"mimeType": "text/plain", "data": "{text}"}}]"#
        ))
    }

    /// `step` is `dragEnter`, `dragOver`, `drop` or `dragCancel`.
    pub async fn step(&self, step: &str, (x, y): Point) {
        let data = format!(r#"{{{}, "dragOperationsMask": 1}}"#, self.0);
        let params = format!(r#"{{"type": "{step}", "x": {x}, "y": {y}, "data": {data}}}"#);
        act("Input.dispatchDragEvent", params).await;
    }

    pub async fn drop_at(&self, at: Point) {
        for step in ["dragEnter", "dragOver", "drop"] {
            self.step(step, at).await;
        }
    }
}

pub async fn drop_files(x: i32, y: i32, names: &[&str]) {
    Payload::files(names).drop_at((x, y)).await;
}
