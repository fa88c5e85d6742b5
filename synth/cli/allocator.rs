//! The process's memory: `--memory` bounds all of it, and a limit that the system sets is no crash.
#![allow(unsafe_code, reason = "the C library and OxiDD have no other way to set this")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// What to write to standard error and to standard output if an allocation fails.
static LAST_WORDS: OnceLock<[String; 2]> = OnceLock::new();

/// Must be called before the process has a second thread.
pub(crate) fn set_up(last_words: [String; 2]) {
    // OxiDD gives each manager a thread with a stack of 1 GiB. Ours have nothing to do.
    // SAFETY: no other thread can read the environment yet.
    unsafe { std::env::set_var("OXIDD_STACK_SIZE", (1 << 19).to_string()) };
    if address_space().is_some() {
        give_back_large_blocks();
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: this takes no pointer. Each further arena would reserve 64 MiB.
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1)
        };
    }
    // Standard output allocates when it is first used.
    let _ = std::io::stdout();
    LAST_WORDS.get_or_init(|| last_words);
}

/// The bytes that the system lets this process map, if it sets a limit, as `ulimit -v` and `ulimit -d` do.
pub(crate) fn address_space() -> Option<u64> {
    cfg_select! {
        all(unix, target_pointer_width = "64") => {
            let limit = |resource| {
                let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
                // SAFETY: the pointer is to a value of the type that the call fills in.
                unsafe { libc::getrlimit(resource, &mut limit) };
                (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
            };
            [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit).min()
        }
        _ => None,
    }
}

/// By default, glibc keeps large freed blocks for the thread that had them. That saves a tenth of the time,
/// but with many threads that come and go it can double the memory. So this is only for a user who set a limit.
pub(crate) fn give_back_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        static ONCE: std::sync::Once = std::sync::Once::new();
        // SAFETY: this takes no pointer. It keeps the threshold at the value that glibc starts with.
        ONCE.call_once(|| _ = unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, 128 << 10) });
    }
}

/// The system's allocator. Where that fails, the command ends as at any other limit, and does not abort.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: each call goes to the system's allocator as it is, and nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the same.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        give_up();
    }
    block
}

/// It allocates nothing. Of several threads that come here, only the first speaks.
#[cold]
#[expect(clippy::exit, reason = "no caller can go on without its memory")]
fn give_up() {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    let Some([message, result]) = LAST_WORDS.get() else { return };
    if IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    } else {
        let _ = std::io::stderr().write_all(message.as_bytes());
        let _ = std::io::stdout().write_all(result.as_bytes());
    }
    std::process::exit(3);
}
