//! The specifications in the language's pages. Each starts with a comment that states its verdict.

use crate::common::{Folder, repo};
use crate::page::Page;

#[test]
fn each_example_has_the_verdict_that_it_states() {
    for name in ["language", "patterns", "migrating", "tasks"] {
        let page = Page::at(repo(&format!("docs/{name}.md")));
        let examples: Vec<_> =
            page.blocks().filter(|(tag, _)| synth_spec::EXTENSIONS.contains(tag)).collect();
        assert!(!examples.is_empty(), "{name}");
        for (extension, example) in examples {
            let (folder, name) = (Folder::new(), format!("example.{extension}"));
            folder.write(&name, example);
            let stated = example.split_whitespace().nth(1).unwrap().trim_end_matches(':');
            let ran = folder.synth(&["check", &name]);
            assert_eq!(ran.out.lines().next(), Some(stated), "{example}\n{}", ran.err);
            assert!(stated != "realizable" || ran.err.is_empty(), "{example}\n{}", ran.err);
        }
    }
}
