//! The statuses with which Windows ends a process, as the signals that the same faults raise on Unix.

use std::process::ExitStatus;

use windows_sys::Win32::Foundation::{
    STATUS_ACCESS_VIOLATION, STATUS_BREAKPOINT, STATUS_CONTROL_C_EXIT, STATUS_DATATYPE_MISALIGNMENT,
    STATUS_FAIL_FAST_EXCEPTION, STATUS_FATAL_APP_EXIT, STATUS_FLOAT_DENORMAL_OPERAND, STATUS_HEAP_CORRUPTION,
    STATUS_ILLEGAL_INSTRUCTION, STATUS_IN_PAGE_ERROR, STATUS_INTEGER_OVERFLOW, STATUS_PRIVILEGED_INSTRUCTION,
    STATUS_STACK_BUFFER_OVERRUN, STATUS_STACK_OVERFLOW,
};

use crate::ending::Termination;

/// The status of every abort, whatever its name says.
pub const ABORTED: i32 = STATUS_STACK_BUFFER_OVERRUN;

pub const KILLED: Termination = Termination::Signal("SIGKILL");

pub fn termination(status: ExitStatus) -> Termination {
    let Some(code) = status.code() else { return KILLED };
    Termination::Signal(match code {
        ABORTED | STATUS_FAIL_FAST_EXCEPTION | STATUS_FATAL_APP_EXIT | STATUS_HEAP_CORRUPTION => "SIGABRT",
        // On Unix, Rust answers one with an abort.
        STATUS_STACK_OVERFLOW => "SIGABRT",
        STATUS_ACCESS_VIOLATION => "SIGSEGV",
        STATUS_IN_PAGE_ERROR | STATUS_DATATYPE_MISALIGNMENT => "SIGBUS",
        STATUS_ILLEGAL_INSTRUCTION | STATUS_PRIVILEGED_INSTRUCTION => "SIGILL",
        STATUS_FLOAT_DENORMAL_OPERAND..=STATUS_INTEGER_OVERFLOW => "SIGFPE",
        STATUS_BREAKPOINT => "SIGTRAP",
        STATUS_CONTROL_C_EXIT => "SIGINT",
        // Any other of the system's own errors, such as a missing DLL, is no exit that the program chose.
        _ if code as u32 >> 24 == 0xC0 => return Termination::NamelessSignal(code),
        _ => return Termination::Code(code),
    })
}
