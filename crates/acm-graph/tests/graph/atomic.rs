use std::fs;
use std::io::Write;
use std::path::Path;

use acm_graph::{AtomicFile, Column, GraphError};

use crate::samples::{bytes_of, people};

fn names_in(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn the_destination_changes_only_on_commit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    fs::write(&path, "old").unwrap();
    let start = || {
        let mut file = AtomicFile::create(&path).unwrap();
        file.write_all(b"new").unwrap();
        file
    };
    let (abandoned, kept) = (start(), start());
    drop(abandoned);
    assert_eq!(fs::read(&path).unwrap(), b"old");
    kept.commit().unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"new");
    assert_eq!(names_in(folder.path()), ["out"]);
}

#[test]
fn a_save_that_fails_halfway_leaves_the_earlier_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.acm");
    people().save(&path).unwrap();
    let mut broken = people();
    broken.attributes.push(("short".into(), Column::numerical(vec![1.0])));
    assert!(broken.save(&path).is_err());
    assert_eq!(fs::read(&path).unwrap(), bytes_of(&people()));
    assert_eq!(names_in(folder.path()), ["graph.acm"]);
}

#[test]
fn a_missing_folder_is_reported_with_the_path() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent/graph.acm");
    assert!(matches!(people().save(&path), Err(GraphError::Io { path: named, .. }) if named == path));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::time::{Duration, UNIX_EPOCH};

    use acm_graph::Graph;

    use super::*;
    use crate::samples::{assert_holds, papers, random_network};

    #[test]
    fn an_open_graph_survives_being_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("graph.acm");
        people().save(&path).unwrap();
        let earlier = Graph::open(&path).unwrap();
        papers().save(&path).unwrap();
        assert_holds(&earlier, &people());
        assert_holds(&Graph::open(&path).unwrap(), &papers());
    }

    #[test]
    fn an_open_graph_notices_being_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("graph.acm");
        let original = bytes_of(&random_network(500, 5000));
        let mut same_length = original.clone();
        same_length[9000] ^= 1;
        fs::write(&path, &original).unwrap();
        let graph = Graph::open(&path).unwrap();
        graph.check().unwrap();
        let mut seconds = 0;
        let mut overwrite = |bytes: &[u8]| {
            let mut file = fs::File::create(&path).unwrap();
            file.write_all(bytes).unwrap();
            seconds += 1;
            file.set_modified(UNIX_EPOCH + Duration::from_secs(seconds)).unwrap();
        };
        for other in [vec![], bytes_of(&people()), bytes_of(&random_network(500, 9000)), same_length] {
            overwrite(&other);
            assert!(matches!(graph.check(), Err(GraphError::Changed { .. })));
            assert!(matches!(graph.check_unchanged(), Err(GraphError::Changed { .. })));
            overwrite(&original);
            graph.check().unwrap();
        }
    }

    #[test]
    fn a_dangling_link_is_followed_and_a_loop_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::create_dir(path("inner")).unwrap();
        for (target, link) in [("inner/second", "first"), ("../target", "inner/second"), ("loop", "loop")] {
            symlink(target, path(link)).unwrap();
        }
        people().save(path("first")).unwrap();
        assert_eq!(fs::read(path("target")).unwrap(), bytes_of(&people()));
        assert!(people().save(path("loop")).unwrap_err().to_string().contains("form a loop"));
        assert!(["first", "inner/second", "loop"].iter().all(|link| path(link).is_symlink()));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_file_behind_an_open_descriptor_is_added_to() {
        use std::io::Read;
        use std::os::fd::AsRawFd;

        let folder = tempfile::tempdir().unwrap();
        let log = folder.path().join("log");
        fs::write(&log, "old").unwrap();
        let link_to = |file: &fs::File| {
            let link = folder.path().join(file.as_raw_fd().to_string());
            symlink(format!("/proc/self/fd/{}", file.as_raw_fd()), &link).unwrap();
            link
        };
        let (appending, mut reading) =
            (fs::File::options().append(true).open(&log).unwrap(), fs::File::open(&log).unwrap());
        assert!(people().save(link_to(&reading)).unwrap_err().to_string().contains("reading only"));
        let link = link_to(&appending);
        AtomicFile::create(&link).unwrap().write_all(b"abandoned").unwrap();
        people().save(&link).unwrap();
        fs::remove_file(&log).unwrap();
        papers().save(&link).unwrap();
        let mut contents = Vec::new();
        reading.read_to_end(&mut contents).unwrap();
        assert!(contents == [b"old".to_vec(), bytes_of(&people()), bytes_of(&papers())].concat());
        assert!(link.is_symlink() && names_in(folder.path()).len() == 2);
    }

    #[test]
    fn links_and_permissions_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        fs::write(&target, "old").unwrap();
        fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
        symlink(&target, &link).unwrap();
        assert!(AtomicFile::would_replace(&link, &target) && AtomicFile::would_replace(&target, &link));
        assert!(!AtomicFile::would_replace(folder.path().join("new"), folder.path().join("absent")));
        assert!(!AtomicFile::would_replace("/dev/null", "/dev/null"));
        people().save(&link).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&target).unwrap(), bytes_of(&people()));
        assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn a_pipe_is_written_and_read_directly() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
        let graph = std::thread::scope(|scope| {
            scope.spawn(|| people().to_graph().unwrap().save(&path).unwrap());
            Graph::open(&path).unwrap()
        });
        assert_holds(&graph, &people());
        assert!(!path.is_file());
    }
}
