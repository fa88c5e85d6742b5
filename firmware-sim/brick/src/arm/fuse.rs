//! Serves the brick's files through FUSE, which, unlike plain files, can fail a read or a write.

use std::ffi::OsStr;
use std::time::{Duration, SystemTime};

use fuser::{
    FileAttr, FileType, Filesystem, ReplyAttr, ReplyData, ReplyDirectory, ReplyEntry, ReplyOpen,
    ReplyWrite, Request, TimeOrNow,
};

use crate::sysfs::{self, File};
use crate::{Errno, Shared};

/// Nothing may be cached: devices come and go.
const FRESH: Duration = Duration::ZERO;

pub(super) struct Drivers {
    brick: Shared,
    /// For each inode, from 1, its path and, unless it is a folder, its file.
    inodes: Vec<Entry>,
}

type Entry = (String, Option<File>);

impl Drivers {
    pub(super) fn new(brick: &Shared) -> Self {
        Self { brick: brick.clone(), inodes: vec![(String::new(), None)] }
    }

    /// What lies directly in a folder now, with each entry's name.
    fn children(&self, inode: u64) -> Vec<(String, Entry)> {
        let folder = &self.inodes[inode as usize - 1].0;
        let prefix = if folder.is_empty() { String::new() } else { format!("{folder}/") };
        let files =
            sysfs::files(&self.brick.lock()).into_iter().map(|(path, file)| (path, Some(file)));
        let child = |(path, file): Entry| {
            let rest = path.strip_prefix(&prefix)?;
            let name = rest.split('/').next()?;
            Some((name.to_owned(), (format!("{prefix}{name}"), file.filter(|_| name == rest))))
        };
        let classes = sysfs::CLASSES.map(|path| (path.to_owned(), None));
        let mut children: Vec<_> = files.chain(classes).filter_map(child).collect();
        children.sort_by(|a, b| a.0.cmp(&b.0));
        children.dedup();
        children
    }

    fn inode(&mut self, entry: Entry) -> u64 {
        let known = self.inodes.iter().position(|(path, _)| *path == entry.0);
        1 + known.unwrap_or_else(|| {
            self.inodes.push(entry);
            self.inodes.len() - 1
        }) as u64
    }

    fn file(&self, inode: u64) -> Option<&File> {
        self.inodes[inode as usize - 1].1.as_ref()
    }

    fn attributes(&self, request: &Request, inode: u64) -> FileAttr {
        let is_file = self.file(inode).is_some();
        FileAttr {
            ino: inode,
            size: 4096,
            blocks: 0,
            atime: SystemTime::UNIX_EPOCH,
            mtime: SystemTime::UNIX_EPOCH,
            ctime: SystemTime::UNIX_EPOCH,
            crtime: SystemTime::UNIX_EPOCH,
            kind: if is_file { FileType::RegularFile } else { FileType::Directory },
            perm: if is_file { 0o664 } else { 0o755 },
            nlink: 1,
            uid: request.uid(),
            gid: request.gid(),
            rdev: 0,
            blksize: 4096,
            flags: 0,
        }
    }
}

fn code(errno: Errno) -> i32 {
    match errno {
        Errno::Invalid => libc::EINVAL,
        Errno::NoDevice => libc::ENODEV,
        Errno::NoValue => libc::ENXIO,
    }
}

impl Filesystem for Drivers {
    fn lookup(&mut self, request: &Request, parent: u64, name: &OsStr, reply: ReplyEntry) {
        let found = self.children(parent).into_iter().find(|(child, _)| name == child.as_str());
        let Some((_, entry)) = found else { return reply.error(libc::ENOENT) };
        let inode = self.inode(entry);
        reply.entry(&FRESH, &self.attributes(request, inode), 0);
    }

    fn getattr(&mut self, request: &Request, inode: u64, _: Option<u64>, reply: ReplyAttr) {
        reply.attr(&FRESH, &self.attributes(request, inode));
    }

    /// `O_TRUNC` arrives as this, and means nothing.
    fn setattr(
        &mut self,
        request: &Request,
        inode: u64,
        _mode: Option<u32>,
        _uid: Option<u32>,
        _gid: Option<u32>,
        _size: Option<u64>,
        _atime: Option<TimeOrNow>,
        _mtime: Option<TimeOrNow>,
        _ctime: Option<SystemTime>,
        _handle: Option<u64>,
        _crtime: Option<SystemTime>,
        _chgtime: Option<SystemTime>,
        _bkuptime: Option<SystemTime>,
        _flags: Option<u32>,
        reply: ReplyAttr,
    ) {
        reply.attr(&FRESH, &self.attributes(request, inode));
    }

    fn readdir(&mut self, _: &Request, inode: u64, _: u64, offset: i64, mut reply: ReplyDirectory) {
        for (next, (name, entry)) in (1..).zip(self.children(inode)).skip(offset as usize) {
            let kind = if entry.1.is_some() { FileType::RegularFile } else { FileType::Directory };
            if reply.add(self.inode(entry), next, kind, name) {
                break;
            }
        }
        reply.ok();
    }

    fn open(&mut self, _: &Request, inode: u64, flags: i32, reply: ReplyOpen) {
        let Some(file) = self.file(inode) else { return reply.error(libc::EISDIR) };
        let mut brick = self.brick.lock();
        let access = flags & libc::O_ACCMODE;
        if (access != libc::O_WRONLY && !file.readable())
            || (access != libc::O_RDONLY && !file.writable(&brick))
        {
            return reply.error(libc::EACCES);
        }
        if *file == File::Keys {
            brick.key_events.get_or_insert_default();
        }
        reply.opened(0, fuser::consts::FOPEN_DIRECT_IO);
    }

    fn read(
        &mut self,
        _: &Request,
        inode: u64,
        _handle: u64,
        offset: i64,
        size: u32,
        _flags: i32,
        _lock_owner: Option<u64>,
        reply: ReplyData,
    ) {
        let Some(file) = self.file(inode) else { return reply.error(libc::EISDIR) };
        let mut brick = self.brick.lock();
        if *file == File::Keys {
            let events = sysfs::take_key_events(&mut brick, size as usize);
            return if events.is_empty() { reply.error(libc::EAGAIN) } else { reply.data(&events) };
        }
        match file.show(&mut brick) {
            Ok(text) => {
                let bytes = text.bytes().chain([b'\n']).skip(offset as usize).take(size as usize);
                reply.data(&bytes.collect::<Vec<u8>>());
            }
            Err(errno) => reply.error(code(errno)),
        }
    }

    fn write(
        &mut self,
        _: &Request,
        inode: u64,
        _handle: u64,
        _offset: i64,
        data: &[u8],
        _write_flags: u32,
        _flags: i32,
        _lock_owner: Option<u64>,
        reply: ReplyWrite,
    ) {
        let Some(file) = self.file(inode) else { return reply.error(libc::EISDIR) };
        let stored = file.store(&mut self.brick.lock(), data);
        match stored {
            Ok(()) => reply.written(data.len() as u32),
            Err(errno) => reply.error(code(errno)),
        }
    }
}
