//! Chatter monitor.
