//! The page that links the parts of a register to products. All data is invented.

use super::client::Server;
use super::forms::{Form, HTML, example};

const REGISTER: &str =
    "ID,Risk,Affected products\nR-1,Leak,Mech seal\nR-2,Wear,Mech seal; shaft\nR-3,Noise,motor\n";

#[test]
fn a_link_is_kept_as_an_alias_and_can_be_undone() {
    let files = [
        ("pump.csv", REGISTER),
        ("assembly.stp", &example("assembly.stp")),
    ];
    let server = Server::writable(&files, &[]);
    let link = |field| server.submit("/link", &[("model", "pump"), ("part", "Mech seal"), field]);
    let on_the_seal = || {
        let answer = server.get(
            "/queries/risks-of-product?product=mechanical-seal",
            &[("accept", "text/csv")],
        );
        ["R-1", "R-2", "R-3"].map(|id| answer.is(200).body.contains(id))
    };
    let page = server.get("/link", &[HTML]);
    page.shows("1 unmatched part")
        .shows("R-1 Leak")
        .says("value=\"mechanical-seal\">Link to Mechanical seal");
    link(("product", "no such"))
        .is(422)
        .shows("No product has")
        .says("value=\"no such\"");
    assert_eq!(on_the_seal(), [false; 3]);

    link(("product", "mechanical-seal"))
        .shows("0 unmatched parts")
        .shows("Mech seal mechanical-seal pump");
    assert_eq!(on_the_seal(), [true, true, false]);
    assert_eq!(
        Vec::from_iter(server.export("pump", "csv").lines()),
        Vec::from_iter(REGISTER.lines())
    );
    link(("product", "shaft"))
        .is(422)
        .shows("No risk of this model names the part");

    let preview = server.upload("pump.csv", REGISTER, "");
    assert!(!preview.text().contains("loses"));
    Form::of(&preview)
        .press(&server, "store")
        .shows("Stored as pump");
    server
        .edit("pump", "R-1")
        .set("0.owner", "Fitters")
        .press(&server, "save")
        .shows("is saved");
    assert_eq!(on_the_seal(), [true, true, false]);

    link(("action", "unlink"))
        .shows("The alias is removed")
        .shows("1 unmatched part");
    assert_eq!(on_the_seal(), [false; 3]);
}
