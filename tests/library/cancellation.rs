//! Work that is cancelled fails, and leaves the store as it was.

use super::{example, replacing, repository};
use steprdf::oxigraph::sparql::CancellationToken;
use steprdf::{
    Diff, ErrorKind, Format, QuadOptions, Query, Schemas, SimulationOptions, WriteOptions,
    cancellable,
};

#[test]
fn every_long_call_fails_once_it_is_cancelled() {
    let repository = repository(&[example("costs.csv"), example("assembly.stp")]);
    let (new, schemas) = ([example("revision-b/assembly.stp")], Schemas::default());
    let [old, same] = ["assembly"; 2].map(|name| repository.revision(name).unwrap());
    let token = CancellationToken::new();
    token.cancel();
    let write = WriteOptions::default();
    let errors = cancellable(&token, || {
        [
            repository.import_all(&new, &replacing()).err(),
            (repository.export("assembly", Format::Part21, &write, Vec::new())).err(),
            (new[0].convert(&schemas, Format::Part21, &write, Vec::new())).err(),
            repository.validate("assembly", None).err(),
            new[0].validate(&schemas, None).err(),
            repository.simulate(&SimulationOptions::default()).err(),
            Diff::between(old, same, &[]).err(),
        ]
    });
    assert_eq!(
        errors.map(|it| Some(it?.kind())),
        [Some(ErrorKind::Limit); 7]
    );

    // Outside the call the token no longer holds, and the old model is whole.
    let seal = Query::new(
        "SELECT * { GRAPH <http://localhost:7878/models/assembly> { ?p mim:product.id 'mechanical-seal' } }",
    );
    assert_eq!(repository.query(&seal).unwrap().rows().unwrap().len(), 1);
    assert!(repository.validate("assembly", None).unwrap().conforms());
}

#[test]
fn a_stream_that_is_cancelled_midway_ends_at_the_next_quad() {
    let (token, mut quads) = (CancellationToken::new(), 0);
    let done = cancellable(&token, || {
        example("assembly.stp").try_for_each_quad(
            &Schemas::default(),
            &QuadOptions::default(),
            |_| {
                quads += 1;
                if quads == 100 {
                    token.cancel();
                }
                Ok::<_, steprdf::Error>(())
            },
        )
    });
    assert_eq!((done.unwrap_err().kind(), quads), (ErrorKind::Limit, 100));
}
