//! The `downarrow` command, or as WebAssembly the engine of the single-file playground.

#[cfg(target_family = "wasm")]
mod browser;

use std::alloc::{GlobalAlloc, Layout, System};

#[cfg(target_family = "wasm")]
use browser::out_of_memory;
#[cfg(not(target_family = "wasm"))]
use downarrow::cli::out_of_memory;

/// The system's allocator, except that running out of memory is "undecided" and not an abort.
struct Allocator;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        out_of_memory()
    } else {
        memory
    }
}

// SAFETY: every call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[cfg(not(target_family = "wasm"))]
fn main() -> std::process::ExitCode {
    downarrow::cli::main()
}

/// The worker calls what `browser` exports instead.
#[cfg(target_family = "wasm")]
fn main() {}
