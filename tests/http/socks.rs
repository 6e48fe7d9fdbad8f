use std::io::{Read, Write};
use std::net::TcpStream;

/// The proxy's half of RFC 1928. What follows is answered as if it had been passed on.
pub fn greet_as_socks5(mut stream: TcpStream) -> TcpStream {
    let mut greeting = [0; 3];
    stream.read_exact(&mut greeting).unwrap();
    assert_eq!(greeting, [5, 1, 0]);
    stream.write_all(&[5, 0]).unwrap();
    let mut order = [0; 20];
    stream.read_exact(&mut order).unwrap();
    assert!(order.starts_with(b"\x05\x01\x00\x03\x0Dbooks.invalid"));
    stream.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0]).unwrap();
    stream
}
