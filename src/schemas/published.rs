//! The published schemas that `steprdf schema fetch` knows. They are not ours to distribute.

use super::files::{self, File};
use super::names;
use crate::text::closest;
use crate::{Error, ErrorKind, Result};
use sha2::{Digest, Sha256};

pub(crate) struct Published {
    /// What the user calls it.
    pub name: &'static str,
    /// The [`names::family`] of the files that it reads.
    pub(super) family: &'static str,
    /// The URL of an EXPRESS file, or of a zip archive that holds it.
    pub address: &'static str,
    /// The checksum of the EXPRESS file, never of an archive around it.
    pub sha256: &'static str,
}

const PUBLISHED: [Published; 6] = [
    Published {
        name: "ap203",
        family: "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim",
        address: "https://www.mbx-if.org/home/wp-content/uploads/2024/07/part403ts_wg3n2635mim_lf.zip",
        sha256: "c68dd02200e2f4213e311553a4f6295effd168209de1fdc4e8003ce4c9ddd088",
    },
    Published {
        name: "ap214",
        family: "automotive_design",
        address: "https://www.mbx-if.org/home/wp-content/uploads/2024/07/AP214E3_2010.zip",
        sha256: "71ab140fe7f774321beee6a31e6fee2afc3973fd60350ae2018c74c211fb4295",
    },
    Published {
        name: "ap242",
        family: "ap242_managed_model_based_3d_engineering_mim",
        address: "https://standards.iso.org/iso/ts/10303/-442/ed-7/tech/express/mim_lf.exp",
        sha256: "e7e93cf97880fd87d634e4b9ee58400da0a1be6c06a1de76ec13807ecdc15ccb",
    },
    Published {
        name: "ifc2x3",
        family: "ifc2x3",
        address: "https://standards.buildingsmart.org/IFC/RELEASE/IFC2x3/TC1/EXPRESS/IFC2X3_TC1.exp",
        sha256: "bf89eda341bccec041df37dffb79f0b8d4e3d5411d07541560d05bf69d53fc3a",
    },
    Published {
        name: "ifc4",
        family: "ifc4",
        address: "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/ADD2_TC1/EXPRESS/IFC4.exp",
        sha256: "a3e46d39a85c2b683e7167572165d74b4ff6f8ef7e7c1e7f314a4980a63c9edb",
    },
    Published {
        name: "ifc4x3",
        family: "ifc4x3",
        address: "https://standards.buildingsmart.org/IFC/RELEASE/IFC4_3/HTML/IFC4X3_ADD2.exp",
        sha256: "f67c8762b13a099c28082061e6f16b9ef1284ceec34069792afc702725675860",
    },
];

impl Published {
    /// Finds a schema by its short name, or by a name that files give it.
    pub fn named(name: &str) -> Result<&'static Self> {
        let plain = names::plain(name);
        Self::find(&plain).ok_or_else(|| {
            let names = PUBLISHED.map(|it| it.name);
            let hint = match closest(&plain, names) {
                Some(guess) => format!("did you mean {guess}? The names are {}", names.join(", ")),
                None => format!("the names are {}", names.join(", ")),
            };
            let message = format!("no schema named '{name}' can be fetched");
            Error::new(ErrorKind::NotFound, message).with_hint(hint)
        })
    }

    /// Takes a [`names::plain`] name.
    pub(super) fn find(name: &str) -> Option<&'static Self> {
        let is_it = |it: &&Self| it.name == name || it.family == names::family(name);
        PUBLISHED.iter().find(is_it)
    }

    /// The EXPRESS file with the right sum, out of a download.
    pub(super) fn verified(&self, origin: &str, download: &[u8]) -> Result<File> {
        let contents = files::express_contents(origin, download.to_vec())?;
        let found = contents.iter().find(|(_, bytes)| self.has_sum(bytes));
        let (name, bytes) = found.ok_or_else(|| {
            let sums: Vec<_> = contents.iter().map(|(_, bytes)| sha256(bytes)).collect();
            let message = format!(
                "this is not the known {} schema: expected the SHA-256 sum {}, found {}",
                self.name,
                self.sha256,
                sums.join(", ")
            );
            Error::new(ErrorKind::Data, message).in_file(origin)
        })?;
        File::decode(name.clone(), bytes)
    }

    /// The files circulate with both kinds of line end.
    fn has_sum(&self, bytes: &[u8]) -> bool {
        let unix: Vec<u8> = bytes.iter().copied().filter(|b| *b != b'\r').collect();
        let windows = Vec::from_iter(unix.split(|b| *b == b'\n')).join(&b"\r\n"[..]);
        [bytes, &unix, &windows]
            .iter()
            .any(|form| sha256(form) == self.sha256)
    }
}

/// What to run to get the schema of files with this name in their `FILE_SCHEMA`.
pub(crate) fn fetch_advice(file_schema: &str) -> Option<String> {
    let name = names::plain(file_schema);
    // Edition 2 reads most files of edition 1, but its rules differ, so that is the user's choice.
    if names::family(&name) == "config_control_design" {
        return Some("run `steprdf schema fetch ap203` and give `--schema ap203`".to_owned());
    }
    Published::find(&name).map(|it| format!("run `steprdf schema fetch {}`", it.name))
}

fn sha256(bytes: &[u8]) -> String {
    let digest = Sha256::digest(bytes);
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_download_counts_with_either_line_end_and_with_no_other_change() {
        let unix = "SCHEMA s;\nEND_SCHEMA;\n";
        let forms = [unix.to_owned(), unix.replace('\n', "\r\n")];
        for summed in &forms {
            let published = Published {
                sha256: sha256(summed.as_bytes()).leak(),
                ..PUBLISHED[0]
            };
            for form in &forms {
                assert_eq!(
                    published.verified("x", form.as_bytes()).unwrap().text,
                    *form
                );
            }
            let changed = published.verified("x", unix.replace(" s", " t").as_bytes());
            assert_eq!(changed.unwrap_err().kind(), ErrorKind::Data);
        }
    }
}
