//! Work for the end of a process whose `main` belongs to someone else.

#[cfg(not(target_family = "wasm"))]
unsafe extern "C" {
    safe fn atexit(work: extern "C" fn()) -> std::ffi::c_int;
}

/// Has `work` called when `main` returns, and on Unix also by `std::process::exit`.
#[cfg_attr(target_family = "wasm", expect(unused_variables))]
pub fn at_exit(work: extern "C" fn()) {
    #[cfg(not(target_family = "wasm"))]
    atexit(work);
}
