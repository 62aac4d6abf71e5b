//! `downarrow serve`, from outside: each test starts a playground and talks to it on loopback.

#![cfg(feature = "serve")]

mod loopback;
