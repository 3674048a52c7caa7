//! Fills in the forms of the pages as a browser without scripts does.

use super::client::{Answer, Server, encoded};
use crate::support::{Sandbox, project};

pub const HTML: (&str, &str) = ("accept", "text/html");
pub const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");
pub const MULTIPART: (&str, &str) = ("content-type", "multipart/form-data; boundary=cut");

pub fn example(name: &str) -> String {
    std::fs::read_to_string(project("examples").join(name)).unwrap()
}

pub fn unescaped(html: &str) -> String {
    let marks = ['<', '>', '"', '\'', '&'];
    let unescape =
        |text: String, mark: char| text.replace(&format!("&#{};", mark as u32), &mark.to_string());
    marks.into_iter().fold(html.to_owned(), unescape)
}

pub fn multipart(file: &str, content: &[u8], name: &str) -> Vec<u8> {
    let head = format!(
        "--cut\r\nContent-Disposition: form-data; name=\"name\"\r\n\r\n{name}\r\n\
         --cut\r\nContent-Disposition: form-data; name=\"file\"; filename=\"{file}\"\r\n\r\n"
    );
    [head.as_bytes(), content, b"\r\n--cut--\r\n"].concat()
}

fn attribute(tag: &str, name: &str) -> Option<String> {
    let (_, rest) = tag.split_once(&format!(" {name}=\""))?;
    Some(unescaped(rest.split('"').next()?))
}

/// The main form of a page, with the values that its controls start with.
#[derive(Clone)]
pub struct Form {
    pub address: String,
    pub fields: Vec<(String, String)>,
}

impl Form {
    #[track_caller]
    pub fn of(page: &Answer) -> Self {
        let (_, form) = page
            .body
            .split_once("<form class=\"work\"")
            .expect(&page.body);
        let form = form.split("</form>").next().unwrap();
        let mut fields: Vec<(String, String)> = Vec::new();
        for (tag, text) in form.split('<').skip(1).filter_map(|it| it.split_once('>')) {
            let (name, value) = (attribute(tag, "name"), attribute(tag, "value"));
            match (tag.split(' ').next().unwrap(), name) {
                ("input", Some(name)) if tag.contains("\"checkbox\"") => {
                    fields.extend(tag.ends_with(" checked").then(|| (name, "on".to_owned())));
                }
                ("input" | "select", Some(name)) => fields.push((name, value.unwrap_or_default())),
                ("textarea", Some(name)) => {
                    fields.push((name, unescaped(text).replace('\n', "\r\n")));
                }
                ("option", _) if tag.ends_with(" selected") => {
                    fields.last_mut().unwrap().1 = value.unwrap();
                }
                _ => {}
            }
        }
        let address = attribute(form, "action").unwrap();
        Self { address, fields }
    }

    #[track_caller]
    pub fn get(&self, name: &str) -> &str {
        &self.fields.iter().rfind(|it| it.0 == name).expect(name).1
    }

    #[track_caller]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.fields
            .iter_mut()
            .rfind(|it| it.0 == name)
            .expect(name)
            .1 = value.to_owned();
        self
    }

    pub fn tick(mut self, name: &str) -> Self {
        self.fields.push((name.to_owned(), "on".to_owned()));
        self
    }

    #[track_caller]
    pub fn press(&self, server: &Server, action: &str) -> Answer {
        let fields = self.fields.iter().map(|it| (it.0.as_str(), it.1.as_str()));
        server.submit(
            &self.address,
            &Vec::from_iter(fields.chain([("action", action)])),
        )
    }
}

impl Answer {
    /// Asserts that the page says this, as a reader sees it.
    #[track_caller]
    pub fn shows(&self, text: &str) -> &Self {
        assert!(
            self.text().contains(text),
            "no {text:?} in {} {}",
            self.status,
            self.text()
        );
        self
    }

    pub fn text(&self) -> String {
        let texts = self
            .body
            .split('<')
            .filter_map(|it| Some(it.split_once('>')?.1));
        unescaped(&Vec::from_iter(texts.flat_map(str::split_whitespace)).join(" "))
    }
}

impl Server {
    /// Takes writes, and serves these files from memory.
    pub fn writable(files: &[(&str, &str)], flags: &[&str]) -> Self {
        let sandbox = Sandbox::new();
        let paths: Vec<_> = files.iter().map(|it| sandbox.write(it.0, it.1)).collect();
        Self::start_in(sandbox, |command| {
            command.args(paths).arg("--allow-write").args(flags)
        })
    }

    /// Follows redirects, and waits as long as the page renews itself.
    #[track_caller]
    pub fn follow(&self, mut answer: Answer) -> Answer {
        let mut address = String::new();
        while answer.status == 303 || !answer.header("refresh").is_empty() {
            if answer.status == 303 {
                address = answer.header("location").to_owned();
            }
            answer = self.get(&address, &[HTML]);
        }
        answer
    }

    #[track_caller]
    pub fn submit(&self, address: &str, fields: &[(&str, &str)]) -> Answer {
        let pairs = fields
            .iter()
            .map(|it| format!("{}={}", encoded(it.0), encoded(it.1)));
        self.follow(self.send(
            "POST",
            address,
            &[HTML, FORM],
            Vec::from_iter(pairs).join("&"),
        ))
    }

    /// Gives the preview.
    #[track_caller]
    pub fn upload(&self, file: &str, content: impl AsRef<[u8]>, name: &str) -> Answer {
        let body = multipart(file, content.as_ref(), name);
        self.follow(self.send("POST", "/uploads", &[HTML, MULTIPART], body))
    }

    #[track_caller]
    pub fn edit(&self, model: &str, id: &str) -> Form {
        let address = format!("/edit?model={}&id={}", encoded(model), encoded(id));
        Form::of(self.get(&address, &[HTML]).is(200))
    }

    #[track_caller]
    pub fn export(&self, model: &str, format: &str) -> String {
        self.get(&format!("/models/{model}?format={format}"), &[])
            .is(200)
            .body
            .clone()
    }

    /// The rows of a query that may use the prefix `risk:`.
    #[track_caller]
    pub fn select(&self, query: &str) -> Vec<String> {
        let answer = self.query(&format!(
            "PREFIX risk: <https://w3id.org/steprdf/risk#> SELECT {query}"
        ));
        answer.rows().into_iter().map(str::to_owned).collect()
    }
}
