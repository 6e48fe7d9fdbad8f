// Reports the window to webview.rs, and answers its requests, until it is sent null.

const ended = new AbortController();
const on = (target, type, listener, capture = false) =>
  target.addEventListener(type, listener, { capture, signal: ended.signal });

const mac = /^(Mac|iP)/.test(navigator.platform);
const title = document.title;
const dark = matchMedia("(prefers-color-scheme: dark)");
const state = (focused = document.hasFocus()) =>
  dioxus.send({
    kind: "state",
    width: innerWidth,
    height: innerHeight,
    dark: dark.matches,
    visible: !document.hidden,
    online: navigator.onLine,
    focused,
    mac,
    title,
  });
for (const type of ["resize", "online", "offline"]) on(window, type, () => state());
on(window, "focus", () => state(true));
on(window, "blur", () => state(false));
on(document, "visibilitychange", () => state());
on(dark, "change", () => state());
state();

// Each report crosses to another process, so moves are sent once a frame.
let pointer = null;
const sendPointer = () => {
  if (pointer && !ended.signal.aborted) dioxus.send(pointer);
  pointer = null;
};
const point = (event) => {
  if (!pointer) requestAnimationFrame(sendPointer);
  pointer = { kind: "pointer", x: event.clientX, y: event.clientY };
  if (event.type === "pointerdown") sendPointer();
};
on(window, "pointermove", point, true);
on(window, "pointerdown", point, true);

const notText = /^(button|checkbox|color|file|image|radio|range|reset|submit)$/;
const takesText = (element, key) => {
  if (element.localName === "input") return !notText.test(element.type);
  // Letters choose among a list's options, but it has nothing to undo or paste.
  if (element.localName === "select") return !(key.ctrlKey || key.metaKey) || key.getModifierState("AltGraph");
  return element.localName === "textarea" || element.isContentEditable === true;
};
const key = (kind, event) =>
  // Autofill sends an event with no key.
  event.key &&
  dioxus.send({
    kind,
    // A capital may come from Caps Lock.
    key: event.key.replace("\u0130", "i").toLowerCase(),
    code: event.code,
    ctrl: event.ctrlKey,
    alt: event.altKey,
    shift: event.shiftKey,
    meta: event.metaKey,
    altGraph: !mac && event.getModifierState("AltGraph"),
    repeat: event.repeat,
    typing: takesText(event.composedPath()[0], event),
  });
// An element has the first say on a press, but cannot hide a release. 229 is an input method's.
on(window, "keydown", (event) => {
  if (!event.defaultPrevented && !event.isComposing && event.keyCode !== 229) key("down", event);
});
on(window, "keyup", (event) => key("up", event), true);
// The webview's own menus and drags take the keyboard, and yet the page keeps the focus.
const loseKeys = () => ended.signal.aborted || dioxus.send({ kind: "lost" });
on(window, "contextmenu", (event) => setTimeout(() => event.defaultPrevented || loseKeys()), true);
on(window, "dragend", loseKeys, true);

const useClipboard = async (text) => {
  const method = text === null ? "readText" : "writeText";
  if (!navigator.clipboard?.[method]) return { error: isSecureContext ? "Unsupported" : "Insecure" };
  try {
    const read = (await navigator.clipboard[method](text)) ?? "";
    // Half a surrogate pair would not parse as JSON in Rust.
    return { text: read.toWellFormed?.() ?? read };
  } catch (error) {
    return { error: error.name, text: error.message };
  }
};
for (let request; (request = await dioxus.recv()); ) {
  const { id, text } = request;
  useClipboard(text).then((answer) => dioxus.send({ kind: "clipboard", id, ...answer }));
}
ended.abort();
