//! The sentences and warnings that go with an answer.

use manytests_procedures::Guarantee;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::wording::Last;
use crate::{Syntax, finding};

/// What kind of thing a note says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// A sentence of the summary.
    Sentence,
    /// A warning that the answer's own fields also show, so a package need not raise it.
    Caveat,
    /// A warning that the guarantee may not hold.
    Guarantee,
    /// A warning about the data or the design.
    Data,
}

/// One thing to tell the user.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Its kind.
    pub tone: Tone,
    /// Its words. A warning starts in lower case, and has no full stop.
    pub text: String,
    pub(crate) topic: Topic,
}

/// What a sentence is about, which tells a report where to put it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    /// What was found, in the reader's words.
    Finding,
    /// What the guarantee means for that.
    Promise,
    Result,
    Guarantee,
    /// Something more that the guarantee rests on.
    Condition,
    /// For the user, and not for the readers of their paper.
    Advice,
}

/// Notes in the order to read them. They serialise as `summary` and `warnings`.
#[derive(Debug, Clone, Default)]
pub struct Notes {
    syntax: Syntax,
    all: Vec<Note>,
}

impl Notes {
    pub(crate) fn new(syntax: Syntax) -> Self {
        Self { syntax, all: Vec::new() }
    }

    pub(crate) fn say(&mut self, sentence: impl AsRef<str>) {
        self.warn(Tone::Sentence, sentence);
    }

    pub(crate) fn warn(&mut self, tone: Tone, text: impl AsRef<str>) {
        self.all.push(Note { tone, text: self.syntax.spell(text.as_ref()), topic: Topic::Result });
    }

    pub(crate) fn say_of(&mut self, topic: Topic, sentence: impl AsRef<str>) {
        self.all.push(Note {
            tone: Tone::Sentence,
            text: self.syntax.spell(sentence.as_ref()),
            topic,
        });
    }

    /// Puts a sentence before the others, but after any warning that leads.
    pub(crate) fn say_first(&mut self, topic: Topic, text: String) {
        let lead = self.all.iter().take_while(|note| note.tone != Tone::Sentence).count();
        self.all.insert(lead, Note { tone: Tone::Sentence, text, topic });
    }

    /// Opens the summary with what was found. The sentence names no option.
    pub(crate) fn open_with(&mut self, finding: String) {
        self.say_first(Topic::Finding, finding);
    }

    /// The same, followed by what the guarantee means for this many findings. It points to
    /// any [`Topic::Condition`] that has been said.
    pub(crate) fn open_with_promise(&mut self, finding: String, found: u64, guarantee: Guarantee) {
        let rests_on_more = self.on(&[Topic::Condition]).next().is_some();
        self.say_first(Topic::Promise, finding::promise(found, guarantee, rests_on_more));
        self.open_with(finding);
    }

    /// The same, for `found` of `tests` `things` of which a `claim` is made.
    pub(crate) fn open_with_count(
        &mut self,
        (found, tests): (u64, u64),
        (things, claim): (&str, &str),
        guarantee: Guarantee,
    ) {
        self.open_with_promise(finding::counted(found, tests, things, claim), found, guarantee);
    }

    /// Makes the promise point to any warning that leads, which a package shows somewhere else.
    pub(crate) fn qualify_promise(&mut self) {
        const CAUTION: &str = " Read the warning before you rely on this.";
        let is_doubted = self.all.first().is_some_and(|note| note.tone != Tone::Sentence);
        let promise = self.all.iter_mut().rfind(|note| is_doubted && note.topic == Topic::Promise);
        if let Some(note) = promise.filter(|note| !note.text.ends_with(CAUTION)) {
            note.text += CAUTION;
        }
    }

    /// The sentences on these topics.
    pub(crate) fn on<'a>(&'a self, topics: &'a [Topic]) -> impl Iterator<Item = &'a str> {
        let is_wanted = |note: &&Note| note.tone == Tone::Sentence && topics.contains(&note.topic);
        self.all.iter().filter(is_wanted).map(|note| note.text.as_str())
    }

    /// For a sign that the guarantee's assumption is broken, which must be read before the result.
    pub(crate) fn warn_first(&mut self, tone: Tone, text: impl AsRef<str>) {
        self.warn(tone, text);
        self.all.rotate_right(1);
    }

    pub(crate) fn push(&mut self, note: &Note) {
        self.all.push(note.clone());
    }

    pub(crate) fn lead_with(&mut self, first: &Self) {
        self.all.splice(..0, first.all.iter().cloned());
    }

    /// Puts these notes after the warnings that come before the first sentence of `others`, and the rest last.
    pub(crate) fn within(mut self, others: &Self) -> Self {
        let lead = others.all.iter().take_while(|note| note.tone != Tone::Sentence).count();
        self.all.splice(..0, others.all[..lead].iter().cloned());
        self.all.extend_from_slice(&others.all[lead..]);
        self
    }

    /// States the guarantee, and any doubt about it.
    pub(crate) fn state(&mut self, method: &str, guarantee: Guarantee) {
        thread_local!(static LAST: Last = const { Last::new() });
        let text = LAST.with(|last| last.words_for(guarantee, |it| format!("Guarantee: {it}.")));
        self.all.push(Note { tone: Tone::Sentence, text, topic: Topic::Guarantee });
        self.doubt(method, guarantee);
    }

    pub(crate) fn doubt(&mut self, method: &str, guarantee: Guarantee) {
        if let Some(warning) = guarantee.warning() {
            let standing = guarantee.standing().name();
            self.warn(Tone::Guarantee, format!("{method} {warning} ({standing})"));
        }
    }

    /// Tells of adjusted p-values that were sampled, of which some may be `close_calls`.
    pub(crate) fn tell_of_sampling(&mut self, is_sampled: bool, close_calls: usize) {
        if is_sampled {
            self.say("The adjusted p-values were found by sampling, each with a standard error under 0.3% of its value.");
        }
        if close_calls > 0 {
            self.warn(Tone::Data, format!("even after more draws, {close_calls} of the adjusted p-values cannot be told from alpha, so those decisions could go either way"));
        }
    }

    /// Every note.
    pub fn all(&self) -> &[Note] {
        &self.all
    }

    /// The sentences of the summary.
    pub fn sentences(&self) -> impl Iterator<Item = &str> {
        self.all.iter().filter(|note| note.tone == Tone::Sentence).map(|note| note.text.as_str())
    }

    /// The warnings, of every tone.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.all.iter().filter(|note| note.tone != Tone::Sentence).map(|note| note.text.as_str())
    }
}

impl Serialize for Notes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = serializer.serialize_map(Some(2))?;
        members.serialize_entry("summary", &self.sentences().collect::<Vec<_>>())?;
        members.serialize_entry("warnings", &self.warnings().collect::<Vec<_>>())?;
        members.end()
    }
}
