//! A server on loopback, and the invented data that the tests put in it.

use crate::support::Sandbox;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

pub const REGISTER: &str = "\
Risk ID,Risk,Causes,Likelihood,Consequences,Severity,Affected products,Existing controls,Treatments,Residual likelihood,Owner
R-2,Seal leaks,Dry running,Likely,Oil on the floor,Minor,seal,Inspection,,,Ada
R-10,Shaft breaks,Fatigue,0.9,Pump stops,Severe,shaft,,Larger radius,Rare,Ben
R-1,Paint fades,Sunlight,Rare,Looks poor,Minor,,,,,Ada
R-3,Nobody rated this,,,,,,,,,Ben
";

/// A Part 21 file with products, and with one use of a component for each pair.
pub fn assembly(products: &[&str], uses: &[(usize, usize)]) -> String {
    let mut data = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');#3=PRODUCT_DEFINITION_CONTEXT('',#1,'');\n".to_owned();
    for (index, id) in products.iter().enumerate() {
        let n = index + 1;
        data += &format!(
            "#{n}0=PRODUCT('{id}','{id}',$,(#2));#{n}1=PRODUCT_DEFINITION_FORMATION('A',$,#{n}0);\
             #{n}2=PRODUCT_DEFINITION('design',$,#{n}1,#3);\n"
        );
    }
    for (index, (upper, lower)) in uses.iter().enumerate() {
        let (n, upper, lower) = (index + 1, upper + 1, lower + 1);
        data +=
            &format!("#{n}3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{n}','',$,#{upper}2,#{lower}2,$);\n");
    }
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;\n{data}ENDSEC;END-ISO-10303-21;\n"
    )
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(crate::support::project("examples").join(name)).unwrap()
}

pub fn encoded(value: &str) -> String {
    url::form_urlencoded::byte_serialize(value.as_bytes()).collect()
}

pub struct Site {
    server: Child,
    origin: String,
    agent: ureq::Agent,
    _sandbox: Sandbox,
}

impl Site {
    /// Serves the files, each given by its name and content, from memory.
    pub fn of(files: &[(&str, &str)]) -> Self {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command();
        command
            .args(["serve", "--bind", "127.0.0.1:0", "--allow-write", "--quiet"])
            .env_remove("STEPRDF_TOKEN");
        command.args(
            files
                .iter()
                .map(|(name, content)| sandbox.write(name, content)),
        );
        let mut server = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(server.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let address = &line[line.find("http://").expect("the server prints its address")..];
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None);
        Self {
            server,
            origin: address.trim().trim_end_matches('/').to_owned(),
            agent: config.accept("text/html").build().new_agent(),
            _sandbox: sandbox,
        }
    }

    pub fn get(&self, path: &str) -> (u16, String) {
        let mut response = self
            .agent
            .get(format!("{}{path}", self.origin))
            .call()
            .unwrap();
        let body = response.body_mut().read_to_vec().unwrap();
        (
            response.status().as_u16(),
            String::from_utf8_lossy(&body).into_owned(),
        )
    }

    #[track_caller]
    pub fn page(&self, path: &str) -> String {
        let (status, body) = self.get(path);
        assert_eq!(status, 200, "{path}: {body}");
        body
    }

    pub fn update(&self, update: &str) {
        let request = self.agent.post(format!("{}/sparql", self.origin));
        assert!(
            request
                .send_form([("update", update)])
                .unwrap()
                .status()
                .is_success()
        );
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
