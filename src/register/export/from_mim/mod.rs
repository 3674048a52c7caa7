//! Reads the risks of any MIM model as a register holds them.

mod consequences;

use super::model::{Model, Node};
use crate::register::cell::number_text;
use crate::register::conventions::*;
use crate::register::entry::{Likelihood, Perception, Risk, drop_repeats};
use crate::register::role::Role;
use chrono::NaiveDate;
use consequences::consequences;

pub(super) fn risks(model: &Model<'_>) -> Vec<Risk> {
    model.all("risk").map(risk).collect()
}

fn risk(node: Node<'_>) -> Risk {
    let versions = node
        .kept()
        .users("product_definition_formation", "of_product");
    let mut views: Vec<_> = versions
        .flat_map(|version| version.users("risk_perception", "formation"))
        .collect();
    views.sort_by_key(Node::id);
    let is_residual = |view: &Node<'_>| {
        let mut firsts = residual_links(*view, "related_product_definition")
            .flat_map(|link| link.targets("relating_product_definition"));
        firsts.any(|first| {
            let is_root = residual_links(first, "related_product_definition")
                .next()
                .is_none();
            is_root && residual_of(first).is_some_and(|(_, residual)| residual.id() == view.id())
        })
    };
    views.retain(|view| !is_residual(view));

    let categories = node.users("product_related_product_category", "products");
    let mut categories: Vec<String> = categories
        .map(|category| category.kept().text("name").to_owned())
        .collect();
    categories.sort();
    categories.dedup();
    let mut owners: Vec<String> = std::iter::once(&node)
        .chain(&views)
        .flat_map(|it| owners(*it))
        .collect();
    drop_repeats(&mut owners);
    Risk {
        id: node.text("id").to_owned(),
        name: node.text("name").to_owned(),
        description: node.text("description").to_owned(),
        categories,
        owners,
        perceptions: views.into_iter().map(perception).collect(),
    }
}

fn residual_links<'a>(view: Node<'a>, end: &'static str) -> impl Iterator<Item = Node<'a>> {
    view.users("risk_perception_relationship", end)
        .filter(|link| link.text("name") == RESIDUAL_LINK)
}

/// The link to the perception after treatment, and that perception.
fn residual_of(view: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let link = residual_links(view, "relating_product_definition").next()?;
    Some((link, link.target("related_product_definition")?))
}

fn owners(node: Node<'_>) -> impl Iterator<Item = String> {
    let assigned = move |entity, attribute| {
        let assignments = node
            .users(entity, "items")
            .filter(|it| it.text_of("role", "name") == OWNER_ROLE);
        assignments.filter_map(move |it| it.kept().target(attribute))
    };
    let people = assigned(
        "applied_person_and_organization_assignment",
        "assigned_person_and_organization",
    )
    .map(|member| {
        let names = ["first_name", "last_name"].map(|name| member.text_of("the_person", name));
        names.join(" ").trim().to_owned()
    });
    let organizations = assigned("applied_organization_assignment", "assigned_organization");
    organizations
        .map(|organization| organization.text("name").to_owned())
        .chain(people)
}

fn perception(view: Node<'_>) -> Perception {
    let residual = residual_of(view.kept()).map(|(link, residual)| {
        link.kept();
        residual
    });
    let (event, likelihood) = event(view);
    let sources = view
        .users("risk_perception_source_assignment", "assigned_risk")
        .flat_map(|it| it.kept().targets("items"));
    let mut perception = Perception {
        id: view.text("id").to_owned(),
        description: view.text("description").to_owned(),
        version: view.text_of("formation", "id").to_owned(),
        context: view.text_of("frame_of_reference", "name").to_owned(),
        event,
        likelihood,
        residual_likelihood: residual.and_then(|residual| self::event(residual).1),
        causes: sources
            .map(|source| source.text("name").to_owned())
            .collect(),
        consequences: consequences(view, residual),
        dates: view
            .users("applied_date_assignment", "items")
            .filter_map(date)
            .collect(),
        ..Perception::default()
    };
    add_measures(view, &mut perception);
    add_properties(view, &mut perception);
    perception
}

/// The name and the likelihood of the first event that has a likelihood, or else of the first event.
fn event(view: Node<'_>) -> (String, Option<Likelihood>) {
    let methods = view
        .users("risk_event", "items")
        .map(|link| (link, link.target("assigned_action_method")));
    let occurrences = view
        .users("applied_event_occurrence_assignment", "items")
        .map(|link| (link, link.target("assigned_event_occurrence")));
    let events = methods
        .chain(occurrences)
        .filter_map(|(link, event)| Some((link, event?, estimate(event?))));
    let Some((link, event, estimate)) = events.min_by_key(|(_, _, estimate)| estimate.is_none())
    else {
        return (String::new(), None);
    };
    link.kept();
    let name = if event.text("purpose") == UNNAMED_EVENT {
        ""
    } else {
        event.text("name")
    };
    let likelihood = estimate.map(|(link, likelihood)| {
        link.kept();
        likelihood
    });
    (name.to_owned(), likelihood)
}

/// An event's first probability, with the instance that ties the two.
fn estimate(event: Node<'_>) -> Option<(Node<'_>, Likelihood)> {
    let of_method = event
        .users("action_property", "definition")
        .flat_map(|it| it.users("action_property_representation", "property"));
    let of_occurrence = event
        .users("event_probability", "definition")
        .flat_map(|it| it.users("property_definition_representation", "definition"));
    of_method.chain(of_occurrence).find_map(|link| {
        let value = link
            .target("representation")
            .or_else(|| link.target("used_representation"))?;
        let mut items = value.targets("items");
        let likelihood = match value
            .text_of("context_of_items", "context_type")
            .to_lowercase()
            .as_str()
        {
            "probability by name" => Likelihood::Named(items.next().map(words)?.to_owned()),
            "probability numeric" | "probability derived" => {
                Likelihood::Probability(items.find_map(|item| item.number("value_component"))?)
            }
            _ => return None,
        };
        Some((link, likelihood))
    })
}

fn words(item: Node<'_>) -> &str {
    Some(item.text("description"))
        .filter(|text| !text.is_empty())
        .unwrap_or(item.text("name"))
}

fn property_value(property: Node<'_>) -> Option<String> {
    let link = property
        .users("property_definition_representation", "definition")
        .next()?;
    let items = || {
        link.targets("used_representation")
            .flat_map(|value| value.targets("items"))
    };
    let text = items()
        .find(|item| item.is("descriptive_representation_item"))
        .map(|item| words(item).to_owned());
    let value = text.or_else(|| {
        items()
            .find_map(|item| item.number("value_component"))
            .map(number_text)
    })?;
    link.kept();
    Some(value)
}

fn add_measures(view: Node<'_>, perception: &mut Perception) {
    for link in view.users("applied_action_method_assignment", "items") {
        let Some(method) = link.target("assigned_action_method") else {
            continue;
        };
        let (role, list) = match link.text_of("role", "name") {
            CONTROL_ROLE => (Role::Controls, &mut perception.controls),
            TREATMENT_ROLE => (Role::Treatments, &mut perception.treatments),
            _ => continue,
        };
        let column =
            Some(link.kept().text_of("role", "description")).filter(|header| !header.is_empty());
        list.push((
            column.unwrap_or(role.header()).to_owned(),
            method.text("name").to_owned(),
        ));
        // One treatment serves every risk that has the measure, so the first says it all.
        method
            .users("risk_treatment", "chosen_method")
            .next()
            .map(Node::kept);
    }
}

fn add_properties(view: Node<'_>, perception: &mut Perception) {
    for property in view
        .users("property_definition", "definition")
        .filter(|it| !it.is("risk_level"))
    {
        let Some(value) = property_value(property) else {
            continue;
        };
        match (property.text("name"), property.text("description")) {
            (STATUS, description) if description != COLUMN_PROPERTY => {
                perception.statuses.push(value)
            }
            (name, _) => perception.properties.push((name.to_owned(), value)),
        }
    }
}

fn date(assignment: Node<'_>) -> Option<(String, NaiveDate)> {
    let day = assignment.target("assigned_date")?;
    let part = |name| day.number(name);
    let date = NaiveDate::from_ymd_opt(
        part("year_component")? as i32,
        part("month_component")? as u32,
        part("day_component")? as u32,
    )?;
    Some((assignment.kept().text_of("role", "name").to_owned(), date))
}
