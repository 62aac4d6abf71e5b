//! Starting the server, and what it will not answer.

use std::io::Read;
use std::net::TcpListener;

use serde_json::json;

use crate::loopback::{Playground, is_waiting, receive, serve};

const QUERY: &str = r#"{"mode": "derive", "system": "simpl", "query": "1"}"#;

fn status_with(server: &Playground, header: &str) -> u16 {
    let headers = format!("Content-Length: {}\n{header}\n", QUERY.len());
    receive(server.post(&headers, QUERY)).status
}

#[test]
fn a_port_in_use_is_named_with_a_way_out() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    let output = serve(&["--port", &port]).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    assert!(said.contains(&format!("port {port} is already in use")));
    assert!(said.contains("--port 0"), "{said}");
}

#[cfg(target_os = "linux")]
#[test]
fn it_listens_on_loopback_alone() {
    let server = Playground::start();
    let port = format!(":{:04X}", server.port);
    let tables = ["tcp", "tcp6"].map(|name| std::fs::read_to_string(format!("/proc/net/{name}")));
    let rows = tables.iter().flatten().flat_map(|table| table.lines());
    let listening = rows.filter_map(|row| match row.split_whitespace().collect::<Vec<_>>()[..] {
        [_, local, _, "0A", ..] => local.strip_suffix(&port),
        _ => None,
    });
    let loopback = format!("{:08X}", u32::from_ne_bytes([127, 0, 0, 1]));
    assert_eq!(listening.collect::<Vec<_>>(), [loopback]);
}

#[cfg(target_os = "linux")]
#[test]
fn open_gives_the_url_to_the_browser() {
    use std::os::unix::fs::symlink;

    let folder = tempfile::tempdir().unwrap();
    // In place of a browser, `mkdir` leaves a folder that is named for the URL.
    symlink("/bin/mkdir", folder.path().join("xdg-open")).unwrap();
    std::fs::create_dir(folder.path().join("http:")).unwrap();
    let mut command = serve(&["--port", "0", "--open"]);
    let server = Playground::from(command.env("PATH", folder.path()).current_dir(&folder));
    let opened = folder
        .path()
        .join(format!("http:/127.0.0.1:{}", server.port));
    crate::loopback::until(|| opened.exists().then_some(()));
}

#[cfg(target_os = "linux")]
#[test]
fn having_no_browser_is_only_a_warning() {
    use std::io::{BufRead, BufReader};

    let (empty, mut command) = (
        tempfile::tempdir().unwrap(),
        serve(&["--port", "0", "--open"]),
    );
    command.env("PATH", empty.path());
    let mut server = Playground::from(command.stderr(std::process::Stdio::piped()));
    let mut said = BufReader::new(server.process.stderr.take().unwrap()).lines();
    assert!(said.any(|line| line.unwrap().starts_with("warning: cannot open a browser")));
    assert_eq!(server.get("/").status, 200);
}

#[test]
fn a_foreign_host_is_refused() {
    let server = Playground::start();
    let status = |rest: &str| receive(server.send(&format!("GET {rest}\n\n"))).status;
    for own in ["127.0.0.1:PORT", "localhost:PORT", "LocalHost:PORT"] {
        assert_eq!(status(&format!("/ HTTP/1.1\nHost: {own}")), 200, "{own}");
    }
    for foreign in [
        "/ HTTP/1.1\nHost: other.example:PORT",
        "/ HTTP/1.1\nHost: localhost.other.example:PORT",
        "/ HTTP/1.1\nHost: 127.0.0.1:PORT.other.example",
        "/ HTTP/1.1\nHost: 127.0.0.1:1",
        "/ HTTP/1.1\nHost: 127.0.0.1",
        "/ HTTP/1.1\nHost: 127.0.0.1:PORT\nHost: other.example",
        "/ HTTP/1.0",
        "http://other.example/ HTTP/1.1\nHost: 127.0.0.1:PORT",
    ] {
        assert_eq!(status(foreign), 403, "{foreign}");
    }
}

#[test]
fn a_foreign_origin_is_refused() {
    let server = Playground::start();
    for (origin, status) in [
        ("http://127.0.0.1:PORT", 200),
        ("http://localhost:PORT", 200),
        ("http://other.example", 403),
        ("http://other.example:PORT", 403),
        ("https://127.0.0.1:PORT", 403),
        ("http://127.0.0.1:1", 403),
        ("null", 403),
    ] {
        let header = format!("Origin: {origin}");
        assert_eq!(status_with(&server, &header), status, "{origin}");
    }
}

#[test]
fn what_a_form_could_send_is_refused() {
    let request = "POST /api/run HTTP/1.1\nHost: 127.0.0.1:PORT\nContent-Type: text/plain\n\n";
    assert_eq!(receive(Playground::start().send(request)).status, 415);
}

#[test]
fn each_route_takes_its_own_method() {
    let server = Playground::start();
    let response = server.get("/api/run");
    assert!(response.status == 405 && response.head.contains("allow: POST"));
    let request = "DELETE / HTTP/1.1\nHost: 127.0.0.1:PORT\n\n";
    assert_eq!(receive(server.send(request)).status, 405);
}

#[test]
fn no_request_reaches_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.rules");
    std::fs::write(&file, "extends simpl\n").unwrap();
    let server = Playground::from(serve(&["--port", "0"]).current_dir(&folder));
    for path in ["/mine.rules", "/script/../mine.rules", "/%2e/mine.rules"] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
    for name in ["mine", "mine.rules", file.to_str().unwrap()] {
        let (rules, mode) = (format!("extends \"{name}\"\n"), "rules");
        for request in [
            json!({"mode": mode, "system": name}),
            json!({"mode": mode, "rules": rules}),
        ] {
            let problems = server.run(&request)["problems"].to_string();
            assert!(
                problems.contains("there is no system"),
                "{request}: {problems}"
            );
        }
    }
}

#[test]
fn every_response_forbids_inline_script() {
    let server = Playground::start();
    for path in ["/", "/icon.svg", "/api/systems", "/nothing"] {
        let head = server.get(path).head;
        assert!(head.contains("content-security-policy: default-src 'none'; script-src 'self';"));
        assert!(head.contains("nosniff") && !head.contains("unsafe"));
        assert!(!head.contains("access-control"));
    }
}

#[test]
fn a_malformed_request_is_refused_and_the_next_is_answered() {
    let server = Playground::start();
    let nested = "[".repeat(100_000);
    let wrong = [r#"{"mode": "sing"}"#, r#"{"mode": "derive", "query": 1}"#];
    for body in ["", "{", "{}", &nested].into_iter().chain(wrong) {
        let response = receive(server.post(&format!("Content-Length: {}\n", body.len()), body));
        assert!(response.status == 400 && response.json()["error"].is_string());
    }
    assert_eq!(receive(server.send("\u{1}\u{2} nonsense\n\n")).status, 400);
    assert_eq!(status_with(&server, "Accept: */*"), 200);
}

#[test]
fn a_large_body_is_refused_however_it_is_sent() {
    let (server, body) = (Playground::start(), " ".repeat((1 << 20) + 1));
    let length = format!("Content-Length: {}\n", body.len());
    let chunked = format!("{:x}\r\n{body}\r\n0\r\n\r\n", body.len());
    for (headers, body) in [
        (length.as_str(), body.as_str()),
        ("Content-Length: 1000000000000\n", ""),
        ("Transfer-Encoding: chunked\n", &chunked),
    ] {
        let response = receive(server.post(headers, body));
        assert!(response.status == 413 && response.body.contains("at most 1 MB"));
    }
}

#[test]
fn large_headers_are_refused() {
    let server = Playground::start();
    for (size, status) in [(60_000, 200), (66_000, 431), (100_000, 431), (200_000, 431)] {
        let header = format!("Padding: {}", "x".repeat(size));
        assert_eq!(status_with(&server, &header), status, "{size}");
    }
}

#[test]
#[ignore = "slow"]
fn idle_and_slow_connections_block_nobody_and_are_closed() {
    let server = Playground::start();
    let idle = ["", "GET / HT"].into_iter().cycle().take(40);
    let idle: Vec<_> = idle.map(|start| server.send(start)).collect();
    let slow = server.post("Content-Length: 100\n", "{");
    assert_eq!(server.get("/").status, 200);
    assert!(idle.iter().chain([&slow]).all(is_waiting));
    assert_eq!(receive(slow).status, 408);
    for mut stream in idle {
        stream.read_to_end(&mut Vec::new()).unwrap();
    }
}
