//! Text to tree, with errors that point at the place.

use std::sync::Arc;

use super::{Look, MAX_DEPTH, MAX_NODES, Node, Op, Parameter};
use crate::support::{suggest, text::line_of};
use crate::{Error, Result};

pub(super) fn parse(text: &str) -> Result<(Arc<Node>, Option<Look>)> {
    let mut parser = Parser { text, at: 0, nodes: 0, open_looks: 0, look: None };
    parser.skip_label();
    let root = parser.node(1)?;
    parser.take(';');
    match parser.peek() {
        None => Ok((root, parser.look.map(|(_, look)| look))),
        Some(')') => Err(parser.error(parser.at, "this `)` closes nothing. Remove it")),
        Some(_) => Err(parser.error(parser.at, "the programme has already ended. Remove the rest, or join the two with an operator such as plus(a, b)")),
    }
}

struct Parser<'a> {
    text: &'a str,
    /// The byte offset of what is read next.
    at: usize,
    nodes: usize,
    open_looks: usize,
    /// The outermost look so far, and its depth.
    look: Option<(usize, Look)>,
}

impl<'a> Parser<'a> {
    fn node(&mut self, depth: usize) -> Result<Arc<Node>> {
        let next = self.peek();
        let start = self.at;
        self.nodes += 1;
        if depth > MAX_DEPTH {
            return Err(self.error(start, &format!("the programme is nested deeper than the limit of {MAX_DEPTH} levels. Make it simpler")));
        }
        if self.nodes > MAX_NODES {
            return Err(self.error(start, &format!("the programme is larger than the limit of {MAX_NODES} operators. Make it simpler")));
        }
        match next {
            Some('(') => {
                self.take('(');
                let inner = self.node(depth + 1)?;
                if self.take(')') {
                    Ok(inner)
                } else {
                    Err(self.error(start, "this `(` is never closed. Add a `)`"))
                }
            }
            Some(_) if self.take_word("look") => self.looked(start, depth),
            Some(c) if c.is_alphabetic() => self.call(depth).map(Arc::new),
            Some(c) if starts_number(c) => {
                Ok(Arc::new(Node::constant(self.constant(&Op::Constant.spec().parameters[0])?)))
            }
            _ => {
                Err(self.error(start, "expected an operator or a terminal here, such as fftGen(2)"))
            }
        }
    }

    fn call(&mut self, depth: usize) -> Result<Node> {
        let start = self.at;
        let word = self.word();
        let op = Op::named(word).ok_or_else(|| {
            let hint = suggest::did_you_mean(word, Op::ALL.iter().map(|op| op.name()));
            self.error(start, &format!("there is no operator `{}`.{hint}", shortened(word)))
        })?;
        let spec = op.spec();
        let mut node = Node::new(op, Vec::new());
        if self.take('(') {
            let mut more = self.peek() != Some(')');
            // The papers' grid size.
            if spec.inputs.is_empty() && self.take_word("s") {
                more = self.take(',');
            }
            let mut index = 0;
            while more {
                self.argument(&mut node, index, depth)?;
                index += 1;
                more = self.take(',');
            }
            if !self.take(')') {
                return Err(match self.peek() {
                    None => self.error(
                        start,
                        &format!("the bracket after `{word}` is never closed. Add a `)`"),
                    ),
                    Some(_) => self.error(self.at, "expected `,` or `)` here"),
                });
            }
        }
        if node.inputs.len() < spec.inputs.len() {
            let missing = spec.inputs[node.inputs.len()];
            return Err(self.error(
                start,
                &format!("`{word}` lacks its input `{missing}`. Write {}", op.signature()),
            ));
        }
        Ok(node)
    }

    /// The rest of `look(a, kind, key=value, ...)`, which is `a`. It is no operator, and counts toward no limit of those.
    fn looked(&mut self, start: usize, depth: usize) -> Result<Arc<Node>> {
        let usage = |parser: &Self| {
            parser.error(start, "write a look as look(a, alpine, rock=938b82, snow=0.7)")
        };
        self.open_looks += 1;
        if self.open_looks > MAX_DEPTH || !self.take('(') {
            return Err(usage(self));
        }
        self.nodes -= 1;
        let node = self.node(depth)?;
        if !self.take(',') {
            return Err(usage(self));
        }
        self.peek();
        let (at, kind) = (self.at, self.word());
        let mut look = Look::named(kind).map_err(|why| self.error(at, &why))?;
        while self.take(',') {
            self.peek();
            let (at, key) = (self.at, self.word());
            if !self.take('=') {
                return Err(usage(self));
            }
            let rest = &self.text[self.at..];
            let value = rest.split([',', ')']).next().unwrap_or(rest);
            self.at += value.len();
            look.set(key, value.trim()).map_err(|why| self.error(at, &why))?;
        }
        if !self.take(')') {
            return Err(usage(self));
        }
        self.open_looks -= 1;
        self.look = self.look.filter(|(known, _)| *known < depth).or(Some((depth, look.tidied())));
        Ok(node)
    }

    fn argument(&mut self, node: &mut Node, index: usize, depth: usize) -> Result<()> {
        let spec = node.op.spec();
        let Some(index) = index.checked_sub(spec.inputs.len()) else {
            node.inputs.push(self.node(depth + 1)?);
            return Ok(());
        };
        self.peek();
        if let Some(parameter) = spec.parameters.get(index) {
            node.constants[index] = self.constant(parameter)?;
        } else if spec.salted && index == spec.parameters.len() {
            let start = self.at;
            let salt =
                self.word().parse::<f64>().ok().filter(|salt| f64::from(*salt as u32) == *salt);
            let wrong = || {
                self.error(
                    start,
                    &format!(
                        "a salt is a whole number from 0 to {}. Write {}",
                        u32::MAX,
                        node.op.signature()
                    ),
                )
            };
            node.salt = Some(salt.ok_or_else(wrong)? as u32);
        } else {
            return Err(self
                .error(self.at, &format!("one argument too many. Write {}", node.op.signature())));
        }
        Ok(())
    }

    fn constant(&mut self, parameter: &Parameter) -> Result<f32> {
        let start = self.at;
        let Parameter { name, default, limit: [low, high], .. } = *parameter;
        match self.word().parse::<f32>() {
            Ok(value) if (low..=high).contains(&value) => Ok(value),
            Ok(_) => Err(self.error(start, &format!("`{name}` must be from {low} to {high}"))),
            Err(_) => Err(self
                .error(start, &format!("expected a number for `{name}` here, such as {default}"))),
        }
    }

    /// Skips the `TP4 =` that the papers put before a programme.
    fn skip_label(&mut self) {
        self.word();
        if !self.take('=') {
            self.at = 0;
        }
    }

    fn take_word(&mut self, wanted: &str) -> bool {
        let start = self.at;
        let found = self.word().eq_ignore_ascii_case(wanted);
        if !found {
            self.at = start;
        }
        found
    }

    /// The next name or number.
    fn word(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.at..];
        let length = rest
            .find(|c: char| !(c.is_alphanumeric() || c == '_' || starts_number(c)))
            .unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Moves past spaces and `#` comments, and gives the character there.
    fn peek(&mut self) -> Option<char> {
        loop {
            let rest = self.text[self.at..]
                .trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
            self.at = self.text.len() - rest.len();
            if !rest.starts_with('#') {
                return rest.chars().next();
            }
            self.at += rest.find('\n').unwrap_or(rest.len());
        }
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.at += wanted.len_utf8();
        }
        found
    }

    /// The message, then the text around `offset` with a mark under the place.
    fn error(&self, offset: usize, message: &str) -> Error {
        const CONTEXT_CHARS: usize = 36;
        let (before, after) = self.text.split_at(offset);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count();
        let shown_before = before.chars().skip(column.saturating_sub(CONTEXT_CHARS));
        let shown_after = after.chars().take_while(|&c| c != '\n').take(CONTEXT_CHARS);
        let shown: String =
            shown_before.chain(shown_after).map(|c| if c.is_control() { ' ' } else { c }).collect();
        let line = if self.text.trim_end().contains('\n') {
            format!("line {}, ", line_of(self.text, offset))
        } else {
            String::new()
        };
        let indent = " ".repeat(column.min(CONTEXT_CHARS));
        Error::invalid(format!(
            "{line}column {} of the programme: {message}\n  {shown}\n  {indent}^",
            column + 1
        ))
    }
}

fn starts_number(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '.' | '-' | '+')
}

fn shortened(word: &str) -> String {
    word.chars().take(40).collect()
}
