//! `steprdf convert`: to RDF and back, and files as people save them.

mod causal_order;
mod geometry;
mod inferred;
mod mistakes;
mod outputs;
mod refusals;
mod saved;

/// An invented file in the writer's own spelling, so that it must come back byte for byte.
const VALVE: &str = r#"ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('An invented valve'),'2;1');
FILE_NAME('valve.stp','2026-01-05T10:00:00',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT(' it''s <b> & "c:\\" ');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('valve','LABEL',$,(#2));
#4=CARTESIAN_POINT('',(0.,1.E-05,-2.5));
#5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#6=!VENDOR(!TAG((#5,#4)),"0F",.U.,' ',(),1.E-300,$);
ENDSEC;
END-ISO-10303-21;
"#;
