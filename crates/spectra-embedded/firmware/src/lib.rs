//! What both programs need of the emulated board.

#![no_std]

use cortex_m_semihosting::debug;

/// Ends the emulation with this outcome.
pub fn exit(success: bool) -> ! {
    loop {
        debug::exit(if success { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(false)
}
