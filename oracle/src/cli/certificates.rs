//! `--certificate DIR`: a file for each case, made by `solve` and `verify`, and read by `check`.

use std::collections::HashSet;
use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hanan_checker::certificate::{Certificate, GraphCertificate, LayeredCertificate, NetCopy};
use hanan_engines::{Budget, graph, layered};
use hanan_model::{Case, Deadline, Graph, LayeredNet, Net, Submission};
use strum::VariantNames;

use crate::certify::Proven;
use crate::cli::console;
use crate::cli::files::{self, AtomicFile};
use crate::{Certification, ProofKind, Scope, Settings, Solvable, certify};

/// Far above any proof that can be made in a day.
const MAX_FILE_BYTES: u64 = 2 << 30;

#[derive(clap::Args)]
pub struct CertificateArgs {
    /// Write each case's tree and proof to DIR/NAME.cert.json
    #[arg(long, value_name = "DIR")]
    certificate: Option<PathBuf>,
    /// What a proof may rest on: `grid` needs only Hanan's theorem, `full-trees` Hwang's too
    #[arg(long, value_name = "KIND", default_value = "auto", requires = "certificate")]
    #[arg(value_parser = PossibleValuesParser::new(ProofKind::VARIANTS).try_map(|name| name.parse::<ProofKind>()))]
    proof: ProofKind,
}

impl CertificateArgs {
    /// The flag that is given and has no meaning for a graph, if any.
    pub fn geometric_flag(&self) -> Option<&'static str> {
        (self.proof == ProofKind::FullTrees).then_some("--proof full-trees")
    }

    /// The flag that asks for certificates, if it is given.
    pub fn flag(&self) -> Option<&'static str> {
        self.certificate.as_ref().map(|_| "--certificate")
    }

    /// The folder to write to, made if it is missing.
    pub fn open(&self, settings: &Settings) -> io::Result<Option<Certificates>> {
        let Some(folder) = &self.certificate else { return Ok(None) };
        if settings.scope == Scope::Plane {
            return Err(io::Error::other(
                "under path limits a certificate covers only the Hanan grid, so --certificate cannot go with --scope plane",
            ));
        }
        files::create_folder(folder)?;
        Ok(Some(Certificates {
            kind: self.proof,
            budget: settings.budget(),
            ..Certificates::at(folder.clone())
        }))
    }
}

/// A folder of certificates.
pub struct Certificates {
    folder: PathBuf,
    kind: ProofKind,
    /// For each proof, but with a deadline of its own.
    budget: Budget,
    written: Mutex<HashSet<String>>,
}

impl Certificates {
    pub fn at(folder: PathBuf) -> Self {
        Self { folder, kind: ProofKind::Auto, budget: Budget::default(), written: Mutex::default() }
    }

    /// Proves what it can about `tree` by the deadline and writes the file. The inner result is that of
    /// checking the bytes that were written.
    pub fn make<K: Certifiable>(
        &self,
        case: &Case<K>,
        tree: Option<&K::Tree>,
        deadline: &Deadline,
    ) -> io::Result<Result<Proven<K>, String>> {
        if !self.written.lock().unwrap_or_else(PoisonError::into_inner).insert(case.name.clone()) {
            return Err(io::Error::other(format!(
                "two cases are named `{}`, so they would share a certificate",
                case.name
            )));
        }
        let file = AtomicFile::create(&self.path(&case.name))?;
        let budget = Budget { deadline: deadline.clone(), ..self.budget.clone() };
        let text = match K::certify(case, tree, self.kind, &budget) {
            Ok(certificate) => console::json_line(&certificate)?,
            Err(cause) => return Ok(Err(format!("no certificate could be made: {cause}"))),
        };
        file.finish(&text)?;
        Ok(self.check_text(case, &text))
    }

    /// What the case's file proves, or why it proves nothing.
    pub fn check<K: Certifiable>(&self, case: &Case<K>) -> Result<Proven<K>, String> {
        let name = self.stored_name(&case.name);
        if name != case.name {
            return self.check(&Case::new(name, case.net.clone()));
        }
        self.check_text(case, &self.read(&name)?)
    }

    /// Whether the case's file is about a net in the plane.
    pub fn is_of_plane(&self, case: &Case) -> bool {
        self.read(&self.stored_name(&case.name)).is_ok_and(|text| Certificate::from_json(&text).is_ok())
    }

    /// The first release dropped the escapes of a DEF's names.
    fn stored_name(&self, name: &str) -> String {
        let bare = name.replace('\\', "");
        if bare != name && !self.path(name).exists() && self.path(&bare).exists() {
            bare
        } else {
            name.into()
        }
    }

    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let path = self.path(name);
        let text = std::fs::metadata(&path).and_then(|metadata| {
            match metadata.is_file() && metadata.len() <= MAX_FILE_BYTES {
                true => std::fs::read(&path),
                false => Err(io::Error::other("it is not a file of at most 2 GiB")),
            }
        });
        text.map_err(|cause| format!("{}: {cause}", path.display()))
    }

    fn check_text<K: Certifiable>(&self, case: &Case<K>, text: &[u8]) -> Result<Proven<K>, String> {
        K::check(case, text).map_err(|cause| format!("{}: {cause}", self.path(&case.name).display()))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{}.cert.json", files::safe_name(name)))
    }
}

/// A kind of problem that has certificates.
pub trait Certifiable: Solvable {
    type File: serde::Serialize;

    fn certify(
        case: &Case<Self>,
        tree: Option<&Self::Tree>,
        kind: ProofKind,
        budget: &Budget,
    ) -> Result<Self::File, String>;

    fn check(case: &Case<Self>, text: &[u8]) -> Result<Proven<Self>, String>;
}

impl Certifiable for Net {
    type File = Certificate;

    fn certify(
        case: &Case,
        tree: Option<&Self::Tree>,
        kind: ProofKind,
        budget: &Budget,
    ) -> Result<Certificate, String> {
        certify(case, tree, kind, &budget.deadline).map_err(|cause| cause.to_string())
    }

    fn check(case: &Case, text: &[u8]) -> Result<Proven<Self>, String> {
        let certificate = Certificate::from_json(text).map_err(|cause| cause.to_string())?;
        // The first release rounded a net with too many digits in another way.
        let theirs = || {
            hanan_formats::as_rounding_of(certificate.problem.net()?, &case.net, certificate.lower.is_none())
        };
        let net = (certificate.problem != NetCopy::of(&case.net)).then(theirs).flatten();
        let (written, is_earlier) = (&case.net, net.is_some());
        let case = Case::new(&case.name, net.unwrap_or_else(|| written.clone()));
        let certified = certificate.check(&case).map_err(|cause| cause.to_string())?;
        if is_earlier && let Some(tree) = &certified.tree {
            let (tree, step) =
                (Submission::from_tree(tree.tree(), case.net.units()), case.net.units().step().into());
            if !hanan_formats::readings(written, &tree, &step)
                .any(|own| hanan_checker::inspect(&own.net, &own.tree).faults.is_empty())
            {
                return Err(
                    "its tree is legal only as an earlier release snapped the net; make it again".into()
                );
            }
        }
        Ok(Proven { net: case.net, tree: certified.tree, lower: certified.lower })
    }
}

impl Certifiable for Graph {
    type File = GraphCertificate;

    fn certify(
        case: &Case<Self>,
        tree: Option<&Self::Tree>,
        _: ProofKind,
        budget: &Budget,
    ) -> Result<GraphCertificate, String> {
        Ok(GraphCertificate::new(
            &case.name,
            tree,
            graph::prove(&case.net, tree.map(|tree| tree.length()), budget),
        ))
    }

    fn check(case: &Case<Self>, text: &[u8]) -> Result<Proven<Self>, String> {
        let certified = GraphCertificate::from_json(text).and_then(|file| file.check(&case.name, &case.net));
        let certified = certified.map_err(|cause| cause.to_string())?;
        Ok(Proven { net: case.net.clone(), tree: certified.tree, lower: certified.lower })
    }
}

impl Certifiable for LayeredNet {
    type File = LayeredCertificate;

    /// Its one kind of proof rests on no more than any kind may.
    fn certify(
        case: &Case<Self>,
        tree: Option<&Self::Tree>,
        _: ProofKind,
        budget: &Budget,
    ) -> Result<LayeredCertificate, String> {
        let proof = layered::prove(&case.net, tree.map(|tree| tree.length()), budget);
        Ok(LayeredCertificate::new(&case.name, tree, proof))
    }

    fn check(case: &Case<Self>, text: &[u8]) -> Result<Proven<Self>, String> {
        let file = LayeredCertificate::from_json(text).map_err(|cause| cause.to_string())?;
        let tree = file.check(&case.name, &case.net).map_err(|cause| cause.to_string())?;
        Ok(Proven { net: case.net.clone(), tree, lower: file.lower })
    }
}

/// The end of a line of text about the optimum.
pub fn describe(certification: Option<Certification>) -> String {
    match certification.map(|proof| (proof.certified, proof.certified_lower)) {
        Some((true, _)) => ", certified".into(),
        Some((false, Some(lower))) => format!(", with a certified bound of {lower}"),
        _ => String::new(),
    }
}
