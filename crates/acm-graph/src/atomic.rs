//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

const TEMPORARY_PREFIX: &str = ".acm-partial-";
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// An output that replaces its destination only on [`AtomicFile::commit`].
///
/// Dropping it leaves the destination as it was. On Linux the pending file has no name, so even a
/// killed process leaves nothing behind. Devices and pipes cannot be replaced and are written directly.
/// Nor is a file that is named by its open descriptor, such as `/dev/stdout`: the output is added to it.
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    destination: PathBuf,
    pending: Pending,
}

#[derive(Debug)]
enum Pending {
    #[cfg(target_os = "linux")]
    Nameless,
    Named(TempPath),
    Direct,
    /// To be copied to this open file.
    Descriptor(File),
}

impl AtomicFile {
    /// Whether a file started at `path` would take the place of `other`, whatever links lead to either.
    pub fn would_replace(path: impl AsRef<Path>, other: impl AsRef<Path>) -> bool {
        let target = fs::canonicalize(path).ok().filter(|target| target.is_file());
        target.is_some() && target == fs::canonicalize(other).ok()
    }

    /// Starts a file that will become `path`, or the file that `path` links to.
    ///
    /// # Errors
    ///
    /// If no file can be made beside it.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let (existing, destination) = (fs::metadata(path).ok(), follow_links(path)?);
        let descriptor = descriptor::open(&destination)?;
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = descriptor.map_or_else(|| File::options().write(true).open(path), Ok)?;
            return Ok(Self { file, destination, pending: Pending::Direct });
        }
        if let Some(descriptor) = descriptor {
            let beside = fs::canonicalize(path).and_then(|target| tempfile::tempfile_in(folder_of(&target)));
            let file = beside.or_else(|_| tempfile::tempfile())?;
            return Ok(Self { file, destination, pending: Pending::Descriptor(descriptor) });
        }
        let (file, pending) = pending_file(folder_of(&destination))?;
        if let Some(metadata) = existing {
            // Some file systems have no permissions to set; the contents matter more.
            let _ = file.set_permissions(metadata.permissions());
        }
        Ok(Self { file, destination, pending })
    }

    /// Flushes the contents to the disk and moves them into place.
    ///
    /// # Errors
    ///
    /// If they cannot be written or moved.
    pub fn commit(mut self) -> io::Result<()> {
        let named = match self.pending {
            Pending::Direct => return Ok(()),
            Pending::Descriptor(mut descriptor) => {
                self.file.rewind()?;
                io::copy(&mut self.file, &mut descriptor)?;
                return descriptor.sync_all();
            }
            Pending::Named(path) => {
                self.file.sync_all()?;
                path
            }
            #[cfg(target_os = "linux")]
            Pending::Nameless => {
                self.file.sync_all()?;
                nameless::link(&self.file, folder_of(&self.destination))?
            }
        };
        named.persist(&self.destination).map_err(|error| error.error)?;
        sync_folder(folder_of(&self.destination))
    }
}

/// Where the links at `path` end, whether or not a file is there. An open descriptor is an end too.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() || descriptor::table_of(&path).is_some() {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its links form a loop"))
}

/// Makes a rename outlast a power cut, where the folder can be opened and the file system syncs folders.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(error)) if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Err(error)
        }
        _ => Ok(()),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn pending_file(folder: &Path) -> io::Result<(File, Pending)> {
    // Checked first so that the error is about the folder, not about a temporary name inside it.
    fs::metadata(folder)?;
    #[cfg(target_os = "linux")]
    if let Some(file) = nameless::create(folder) {
        return Ok((file, Pending::Nameless));
    }
    let named = Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, |path| File::create_new(path))?;
    let (file, path) = named.into_parts();
    Ok((file, Pending::Named(path)))
}

/// Paths such as `/proc/self/fd/1`, which stand for a file that someone has open and will go on using.
mod descriptor {
    use super::{ErrorKind, File, Path, PathBuf, folder_of, fs, io};

    /// The folder of descriptors that `path` is in, if it is in one.
    pub(super) fn table_of(path: &Path) -> Option<PathBuf> {
        let folder = fs::canonicalize(folder_of(path)).ok()?;
        (folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd"))
            .then_some(folder)
    }

    /// `None` for any other path.
    pub(super) fn open(path: &Path) -> io::Result<Option<File>> {
        let Some(table) = table_of(path) else { return Ok(None) };
        if fs::symlink_metadata(path)?.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is open for reading only"));
        }
        // A duplicate shares its position with the shell, whose next command then writes after our output.
        #[cfg(unix)]
        if table.starts_with(format!("/proc/{}", std::process::id())) {
            use std::os::fd::AsFd;
            match path.file_name().and_then(|name| name.to_str()) {
                Some("1") => return Ok(Some(io::stdout().as_fd().try_clone_to_owned()?.into())),
                Some("2") => return Ok(Some(io::stderr().as_fd().try_clone_to_owned()?.into())),
                _ => {}
            }
        }
        File::options().append(true).open(path).map(Some)
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{Builder, File, Path, TEMPORARY_PREFIX, TempPath, io};

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    /// `None` where the file system or a missing `/proc` rules this out.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&descriptor_path(&file)).exists().then_some(file)
    }

    /// `linkat` cannot replace a file, so the caller renames this link over the destination.
    pub(super) fn link(file: &File, folder: &Path) -> io::Result<TempPath> {
        let source = descriptor_path(file);
        let link = |path: &Path| Ok(rustix::fs::linkat(CWD, &source, CWD, path, AtFlags::SYMLINK_FOLLOW)?);
        Ok(Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, link)?.into_temp_path())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
