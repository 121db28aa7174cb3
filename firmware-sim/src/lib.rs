//! A simulated milling machine.
