use system_configuration::core_foundation::base::TCFType;
use system_configuration::core_foundation::number::CFNumber;
use system_configuration::core_foundation::propertylist::{
    create_data, kCFPropertyListXMLFormat_v1_0,
};
use system_configuration::core_foundation::string::CFString;
use system_configuration::dynamic_store::SCDynamicStoreBuilder;

use super::{Bypass, SIMPLE_NAMES, strings};

pub(super) fn read() -> Option<Bypass> {
    let store = SCDynamicStoreBuilder::new("composables").build()?;
    let settings = store.get_proxies()?;
    let setting = |name| settings.find(CFString::new(name));
    let is_on = |name| setting(name).and_then(|it| it.downcast::<CFNumber>()?.to_i32()) == Some(1);

    // Only unsafe code can read an array's items, so the system writes them out.
    let list = setting("ExceptionsList")
        .and_then(|list| create_data(list.as_CFTypeRef(), kCFPropertyListXMLFormat_v1_0).ok());
    let xml = String::from_utf8_lossy(list.as_deref().unwrap_or_default());
    let simple_names = is_on("ExcludeSimpleHostnames").then(|| SIMPLE_NAMES.to_owned());
    Some(Bypass {
        http: is_on("HTTPEnable"),
        https: is_on("HTTPSEnable"),
        entries: strings(&xml).chain(simple_names).collect(),
    })
}
