//! Ends a program that never sleeps, such as one whose hook loops. Only here does the wall's clock count.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

pub(super) const PATIENCE: Duration = Duration::from_secs(30);

pub(super) struct Watchdog {
    fed: Arc<AtomicBool>,
    barked: Arc<AtomicBool>,
    /// Dropping it sends the dog home.
    _leash: Sender<()>,
}

impl Watchdog {
    /// Calls `bark` after a whole [`PATIENCE`] without food, or at once if there is no thread to watch on.
    pub(super) fn new(bark: impl FnOnce() + Clone + Send + 'static) -> std::io::Result<Self> {
        let unwatched = bark.clone();
        let (leash, held) = mpsc::channel();
        let dog = Self { fed: Arc::default(), barked: Arc::default(), _leash: leash };
        let (fed, barked) = (Arc::clone(&dog.fed), Arc::clone(&dog.barked));
        let watching = std::thread::Builder::new().spawn(move || {
            while held.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                if !fed.swap(false, Ordering::SeqCst) {
                    barked.store(true, Ordering::SeqCst);
                    return bark();
                }
            }
        });
        watching.map(|_| dog).inspect_err(|_| unwatched())
    }

    /// Fails if it comes too late.
    pub(super) fn feed(&self) -> Result<(), super::BrickError> {
        self.fed.store(true, Ordering::SeqCst);
        if self.barked.load(Ordering::SeqCst) { Err(super::BrickError::Stuck) } else { Ok(()) }
    }
}
