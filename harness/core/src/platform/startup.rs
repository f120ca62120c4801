//! Running code before `main`, which is how functions scattered over a crate come to be known in one place.

/// Has the loader evaluate the expression when the program starts. It must need nothing but memory.
///
/// The `inventory` crate does the same, but its `cfg`s cause a warning in users' code that no `allow` can silence.
#[doc(hidden)]
#[macro_export]
macro_rules! __before_main {
    ($action:expr) => {
        const _: () = {
            extern "C" fn start() {
                $action
            }

            // SAFETY: these sections hold pointers to C functions that may ignore their arguments, as this one does.
            #[used]
            #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
            #[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
            static START: extern "C" fn() = start;
        };
    };
}
