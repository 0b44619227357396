//! What a registry and docs.rs show of each published package.

use std::path::Path;
use std::process::Command;

use felys_tests::files;
use serde_json::Value;

#[test]
fn each_has_a_readme_that_names_it_and_documents_every_feature() {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version=1"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(files::repository("")).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let published = Vec::from_iter(packages.iter().filter(|package| package["publish"].is_null()));
    assert!(!published.is_empty());
    for package in published {
        let name = package["name"].as_str().unwrap();
        let readme = package["readme"].as_str().unwrap_or_else(|| panic!("{name} has no README"));
        let readme = Path::new(package["manifest_path"].as_str().unwrap()).with_file_name(readme);
        assert!(files::read(&readme).contains(name), "the README of {name} does not name it");
        let has_features = !package["features"].as_object().unwrap().is_empty();
        assert_eq!(package["metadata"]["docs"]["rs"]["all-features"] == true, has_features, "{name}");
    }
}
