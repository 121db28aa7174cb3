//! One line of G-code to its words.

use std::fmt;

/// Why a line was refused.
#[derive(Debug)]
pub struct Refusal {
    /// What Grbl would put after `error:`.
    pub grbl_code: u8,
    reason: String,
}

pub fn refuse<T>(grbl_code: u8, reason: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal { grbl_code, reason: reason.into() })
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.reason)
    }
}

impl std::error::Error for Refusal {}

/// The words of a line, without its comments.
#[derive(Default)]
pub struct Words {
    pub g_codes: Vec<u8>,
    pub m_codes: Vec<u8>,
    values: Vec<(char, f64)>,
}

impl Words {
    pub fn parse(line: &str) -> Result<Self, Refusal> {
        let code = without_comments(line);
        let mut rest =
            if code == "%" || code.starts_with('O') && code[1..].parse::<u32>().is_ok() { "" } else { code.as_str() };
        let mut words = Self::default();
        while let Some(letter) = rest.chars().next() {
            if !letter.is_ascii_alphabetic() {
                return refuse(1, format!("expected a letter, found {letter:?}"));
            }
            let digits = rest[1..].find(|c| !matches!(c, '0'..='9' | '.' | '+' | '-')).unwrap_or(rest.len() - 1);
            let (number, after) = rest[1..].split_at(digits);
            match number.parse::<f64>() {
                Ok(value) if value.abs() <= 1e9 => words.add(letter, value)?,
                _ => return refuse(2, format!("{letter} has no valid number")),
            }
            rest = after;
        }
        Ok(words)
    }

    pub fn get(&self, letter: char) -> Option<f64> {
        self.values.iter().find(|(found, _)| *found == letter).map(|&(_, value)| value)
    }

    fn add(&mut self, letter: char, value: f64) -> Result<(), Refusal> {
        let is_code = f64::from(value as u8) == value;
        match letter {
            // Arc centres are always incremental.
            'G' if value == 91.1 => {}
            'G' if is_code => self.g_codes.push(value as u8),
            'M' if is_code => self.m_codes.push(value as u8),
            _ if self.get(letter).is_some() => return refuse(25, format!("{letter} appears twice")),
            'F' | 'N' | 'P' | 'S' | 'T' if value < 0.0 => return refuse(4, format!("{letter} is negative")),
            'F' | 'N' | 'P' | 'S' | 'T' | 'H' | 'Q' | 'R' | 'I' | 'J' | 'K' | 'X' | 'Y' | 'Z' => {
                self.values.push((letter, value))
            }
            _ => return refuse(20, format!("{letter}{value} is not supported")),
        }
        Ok(())
    }
}

/// The line in capitals, with no comments or spaces.
fn without_comments(line: &str) -> String {
    let mut code = String::new();
    let mut in_comment = false;
    for character in line.chars() {
        match character {
            ')' if in_comment => in_comment = false,
            _ if in_comment || character.is_whitespace() || character == '\u{feff}' => {}
            '(' => in_comment = true,
            ';' => break,
            _ => code.push(character.to_ascii_uppercase()),
        }
    }
    code
}
