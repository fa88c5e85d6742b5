//! Makes the system's allocator give freed memory back, so that `--memory` bounds the whole process.
#![allow(unsafe_code, reason = "the C library has no other way to set this")]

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
