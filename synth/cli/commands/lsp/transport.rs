//! The protocol on standard input and output. `Connection::stdio` would panic if it got no thread.

use std::io;
use std::thread::JoinHandle;

use lsp_server::{Connection, Message};
use lsp_types::notification::{Exit, Notification};

use crate::limits;
use crate::outcome::Failure;

/// The threads that read and write.
pub(super) struct Transport([JoinHandle<io::Result<()>>; 2]);

impl Transport {
    pub(super) fn open() -> Result<(Connection, Self), Failure> {
        let (ours, Connection { sender, receiver }) = Connection::memory();
        let reader = limits::spawn(move || {
            while let Some(message) = Message::read(&mut io::stdin().lock())? {
                let is_last =
                    matches!(&message, Message::Notification(note) if note.method == Exit::METHOD);
                if sender.send(message).is_err() || is_last {
                    break;
                }
            }
            Ok(())
        })?;
        let writer = limits::spawn(move || {
            receiver.iter().try_for_each(|message| message.write(&mut io::stdout().lock()))
        })?;
        Ok((ours, Self([reader, writer])))
    }

    /// Waits until all is read and written. The connection must have been dropped.
    pub(super) fn close(self) -> io::Result<()> {
        let [read, written] =
            self.0.map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        read.and(written)
    }
}
