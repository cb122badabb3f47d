//! The brackets of well-known text.

/// Real systems nest five deep and have some dozens of nodes.
const MAX_DEPTH: usize = 16;
const MAX_BYTES: usize = 1 << 16;

/// `KEYWORD[value, value, CHILD[...]]`.
#[derive(Default)]
pub(super) struct Node<'a> {
    keyword: &'a str,
    values: Vec<&'a str>,
    pub children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// A nameless node that holds all those of the text. Esri puts a vertical system beside the other.
    pub(super) fn parse(text: &'a str) -> Option<Self> {
        let (mut open, mut rest) = (vec![Self::default()], text.trim());
        while !rest.is_empty() && open.len() <= MAX_DEPTH && text.len() <= MAX_BYTES {
            if let Some(quoted) = rest.strip_prefix('"') {
                let (value, after) = quoted.split_once('"')?;
                open.last_mut()?.values.push(value);
                rest = after.trim_start();
                continue;
            }
            let Some(end) = rest.find(['[', '(', ']', ')', ',']) else { break };
            let (word, mark) = (rest[..end].trim(), rest.as_bytes()[end]);
            if matches!(mark, b'[' | b'(') {
                open.push(Self { keyword: word, ..Self::default() });
            } else if !word.is_empty() {
                open.last_mut()?.values.push(word);
            }
            if matches!(mark, b']' | b')') {
                let closed = open.pop()?;
                open.last_mut()?.children.push(closed);
            }
            rest = rest[end + 1..].trim_start();
        }
        open.pop().filter(|_| open.is_empty())
    }

    pub(super) fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(self.keyword))
    }

    pub(super) fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The first such node at any depth, a child before any grandchild.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        self.child(keywords).or_else(|| self.children.iter().find_map(|child| child.find(keywords)))
    }

    pub(super) fn name(&self) -> &str {
        self.values.first().copied().unwrap_or_default()
    }

    pub(super) fn has_word(&self, word: &str) -> bool {
        self.values.iter().any(|value| value.eq_ignore_ascii_case(word))
    }

    pub(super) fn number(&self, index: usize) -> Option<f64> {
        self.values.get(index)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// Its own EPSG code; its parts have theirs.
    pub(super) fn epsg(&self) -> Option<u16> {
        let authority = self.child(&["AUTHORITY", "ID"])?;
        authority
            .values
            .get(1)
            .filter(|_| authority.name().eq_ignore_ascii_case("EPSG"))?
            .parse()
            .ok()
    }
}
