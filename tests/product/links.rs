//! Every link between pages leads somewhere.

use crate::common::repo;
use crate::page::Page;

fn targets(page: &Page) -> impl Iterator<Item = &str> {
    let outside_code = page.prose().flat_map(|line| line.split('`').step_by(2));
    let links = outside_code.flat_map(|text| text.split("](").skip(1));
    links.filter_map(|rest| rest.split(')').next()).filter(|target| !target.contains("://"))
}

/// The anchors that GitHub gives the headings.
fn anchors(page: &Page) -> impl Iterator<Item = String> {
    page.prose().filter(|line| line.starts_with('#')).map(|heading| {
        let mut anchor = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        anchor.retain(|it| it.is_alphanumeric() || "-_".contains(it));
        anchor
    })
}

#[test]
fn links_lead_to_files_and_headings() {
    let mut broken = Vec::new();
    for page in Page::all() {
        for target in targets(&page) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path = match file {
                "" => page.path.clone(),
                _ => page.path.parent().unwrap().join(file),
            };
            let has_anchor = || anchors(&Page::at(path.clone())).any(|it| it == anchor);
            if !(path.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {target}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_and_the_contents_list_every_page() {
    let [readme, contents] = ["README.md", "docs/index.md"].map(|name| Page::at(repo(name)));
    for page in Page::within("docs") {
        let name = page.path.file_name().unwrap().to_string_lossy();
        assert!(targets(&readme).any(|it| it == format!("docs/{name}")), "{name}");
        assert!(name == "index.md" || targets(&contents).any(|it| it == name), "{name}");
    }
}
