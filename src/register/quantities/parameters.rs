//! Gives the numbers of a row to the parameters of the family that it names.

use super::Part;
use super::columns::{Fault, Notes};
use super::numbers::{Filled, Number};
use super::shape::{Shape, is_amount, positional};
use crate::risk::Estimate;
use crate::risk::probability::canonical;

/// From the parameters of a family, by their names or by their order.
pub(super) fn of_parameters(
    shape: &Shape<'_>,
    filled: &[Filled<'_>],
    numbers: &[Number],
    notes: &mut Notes,
) -> Result<Estimate, Fault> {
    let column = filled[0].column;
    let impossible = |cause: String| Err(Fault::Impossible(column, cause));
    let no_family = || {
        Fault::Unreadable(
            column,
            "is a parameter, but the row names no distribution".to_owned(),
        )
    };
    let family = shape.family.ok_or_else(no_family)?;
    let amounts = filled.iter().flat_map(|it| &it.written.amounts);
    let given: Option<Vec<&str>> = amounts.clone().map(|it| it.name.as_deref()).collect();
    let names = given.clone().unwrap_or_else(|| positional(family).to_vec());
    // A sheet with three columns fills those that a family does not need with zeros.
    let spare = numbers
        .get(names.len()..)
        .filter(|it| it.iter().all(|it| it.point.value == 0.0));
    let has_gap = filled.len() > 1
        && filled
            .iter()
            .zip(Part::PARAMETERS)
            .any(|(it, part)| it.part != part);
    if spare.is_none()
        || has_gap
        || (given.is_none() && amounts.clone().any(|it| it.name.is_some()))
    {
        return impossible(format!(
            "does not give what the {family} distribution takes: {}",
            positional(family).join(", ")
        ));
    }
    if given.is_none() && ["log-normal", "gamma"].contains(&family) {
        notes.add(
            column,
            format!(
                "is of a {family} distribution, whose parameters are taken as its {}",
                names.join(" and ")
            ),
        );
    }
    // The reference data orders the names; each carries its place along, as its value.
    let places = names
        .iter()
        .zip(0..)
        .map(|(name, place)| ((*name).to_owned(), f64::from(place)));
    let (_, ordered) = canonical(family, places.collect());
    let mut parameters = Vec::new();
    for (name, place) in &ordered {
        let number = &numbers[*place as usize];
        parameters.push(match name.as_str() {
            name if is_amount(name) && family != "Poisson" => (name, number.scaled()),
            name if name == "shape" || number.factor == 1.0 => (name, number.point),
            name => {
                return impossible(format!(
                    "has the parameter '{name}', which cannot be in thousands or millions"
                ));
            }
        });
    }
    shape.checked(family, &parameters)
}
