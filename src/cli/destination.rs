//! Where a run's results go: a stream, or a file that is written whole or not at all.
//!
//! A reader that has seen enough, such as `head`, is no failure. The rest is dropped and the run goes
//! on, so that its exit code is the same for any reader.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::interrupts;
use crate::source::Error;

/// Linux follows as many.
const MOST_LINKS: usize = 40;

/// How a whole file gets to its place.
enum Placement {
    Rename(PathBuf),
    /// Into the file that is there: it has other names, or its folder cannot be written.
    Copy(PathBuf),
}

pub(super) struct Destination {
    writer: BufWriter<Box<dyn Write>>,
    placement: Option<Placement>,
    name: String,
    is_used: bool,
    has_lost_reader: bool,
    pub is_terminal: bool,
}

impl Destination {
    pub fn open(path: Option<&Path>) -> Result<Destination, Error> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Destination::standard_output());
        };

        let name = path.display().to_string();
        match Destination::at(path) {
            Ok(destination) => Ok(Destination {
                name,
                ..destination
            }),
            Err(error) => Err(Error::io("write", &name, &error)),
        }
    }

    fn new(writer: Box<dyn Write>, is_terminal: bool) -> Destination {
        Destination {
            writer: BufWriter::new(writer),
            placement: None,
            name: "the output".to_owned(),
            is_used: false,
            has_lost_reader: false,
            is_terminal,
        }
    }

    fn standard_output() -> Destination {
        Destination::new(stdout(), io::stdout().is_terminal())
    }

    fn at(path: &Path) -> io::Result<Destination> {
        let target = followed(path)?;
        let descriptor = descriptor(&target);
        match descriptor {
            Some(1) => return Ok(Destination::standard_output()),
            Some(2) => {
                let is_terminal = io::stderr().is_terminal();
                return Ok(Destination::new(Box::new(io::stderr()), is_terminal));
            }
            _ => {}
        }

        // Windows gives `NUL` and `CON` such a path.
        let is_device = target.to_string_lossy().starts_with(r"\\.\");
        let existing = fs::metadata(&target).ok();
        if descriptor.is_some() || is_device || existing.as_ref().is_some_and(|it| !it.is_file()) {
            let mut options = File::options();
            let file = (options.write(true).append(descriptor.is_some())).open(&target)?;
            let is_terminal = file.is_terminal();
            return Ok(Destination::new(Box::new(file), is_terminal));
        }

        Destination::whole_file(target, existing)
    }

    fn whole_file(target: PathBuf, existing: Option<fs::Metadata>) -> io::Result<Destination> {
        let create = |folder: &Path| {
            let mut builder = tempfile::Builder::new();
            builder.prefix(".downarrow-");
            builder.make_in(folder, |path| File::create_new(path))
        };

        let mut is_copied = existing.as_ref().is_some_and(has_other_names);
        let file = interrupts::guard(|| match create(target.parent().unwrap_or(&target)) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied && existing.is_some() => {
                is_copied = true;
                tempfile::NamedTempFile::new()
            }
            created => created,
        })?;
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }

        Ok(Destination {
            placement: Some(match is_copied {
                true => Placement::Copy(target),
                false => Placement::Rename(target),
            }),
            ..Destination::new(Box::new(file), false)
        })
    }

    /// Puts the file in its place, if anything was written to it.
    pub fn close(mut self) -> Result<(), Error> {
        let flushed = self.flush();
        drop(self.writer);

        let unfinished = interrupts::take().filter(|_| self.is_used);
        let placed = flushed.and_then(|()| match (unfinished, &self.placement) {
            (Some(whole), Some(Placement::Rename(target))) => Ok(whole.persist(target)?),
            (Some(whole), Some(Placement::Copy(target))) => {
                io::copy(&mut File::open(&whole)?, &mut File::create(target)?).map(drop)
            }
            _ => Ok(()),
        });
        placed.map_err(|error| Error::io("write", &self.name, &error))
    }

    /// Does `act` while there is a reader.
    fn deliver(&mut self, act: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if self.has_lost_reader {
            return Ok(());
        }
        match act(&mut self.writer) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                self.has_lost_reader = true;
                Ok(())
            }
            other => other,
        }
    }
}

/// What `path` names, through any links, whether that exists or not. It stops at a [`descriptor`].
fn followed(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if descriptor(&path).is_none() => {
                path.pop();
                path.push(next);
            }
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its links go in a circle"))
}

/// The open file of this process that `path` stands for, as `/dev/fd/1` does.
fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = path.parent()?.canonicalize().ok()?;
    let is_own = |name: &&str| fs::canonicalize(name).is_ok_and(|it| it == folder);
    ["/dev/fd", "/proc/self/fd"]
        .iter()
        .any(is_own)
        .then_some(number)
}

#[cfg(unix)]
fn has_other_names(file: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &fs::Metadata) -> bool {
    false
}

/// Standard output without its line buffering, which would look for a newline in every write.
fn stdout() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout())
}

/// Lets a long result run ahead of its reader. With the usual 64 KB they would take turns.
fn widen_pipe() {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(io::stdout(), 1 << 20);
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_first = !std::mem::replace(&mut self.is_used, true);
        if is_first && bytes.len() >= 1 << 16 && self.placement.is_none() {
            widen_pipe();
        }

        super::terminal::clear_progress();
        self.deliver(|writer| writer.write_all(bytes))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.deliver(|writer| writer.flush())
    }
}
