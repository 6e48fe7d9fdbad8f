//! One app in one `VirtualDom`.

use std::rc::Rc;

use composables::{App, Mounted, Scope, provide};

use crate::mounting::{InComponent, Mounting};
use crate::readers;

pub(crate) struct Host {
    pub mounting: Rc<Mounting>,
    /// The scope above all components.
    pub components: Scope,
    pub app: Rc<App>,
}

impl Host {
    /// The tasks that this starts end with the current component.
    pub(crate) fn start(app: Rc<App>) -> Rc<Self> {
        readers::attach();
        readers::find_out_if_client();
        // A page drives the app and feeds its window by itself.
        #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
        {
            // Isomorphic, so that a server runs it while it waits for suspense.
            dioxus_core::spawn_isomorphic(app.drive());
            crate::webview::connect(&app);
        }
        Rc::new(Self {
            mounting: Mounting::start(&app),
            components: Mounted::scope(&app.mount(|| provide(InComponent))),
            app,
        })
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.components.dispose();
    }
}
