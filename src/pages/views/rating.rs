//! Ratings as chips and cells.

use crate::pages::diagram::number;
use crate::pages::markup::Item;
use crate::risk::{Factor, Method, Rating, Scales};

/// A factor in the owner's words. A bare number gets the name of its step, and a probability its step.
pub(super) fn level(rating: &Rating, factor: Factor, scales: &Scales) -> Item {
    let Some(level) = rating.level(factor) else {
        return Item::default();
    };
    let Some(step) = level.step.filter(|_| !factor.is_verdict()) else {
        return Item::new(level.probability.map_or_else(|| level.text.clone(), number));
    };
    let label = scales.label(factor, step);
    match (level.probability, scales.scale(factor)) {
        (Some(probability), _) => Item::new(label).noted(number(probability)),
        (None, Some(scale)) if !label.to_lowercase().contains(&level.text.to_lowercase()) => {
            Item::new(scale.numbered(step, &level.text))
        }
        _ => Item::new(label),
    }
}

/// The score with the owner's level, or with the band where the owner gives none. It is empty for
/// a perception that is not rated.
pub(super) fn rating_chip(rating: &Rating, scales: &Scales) -> Item {
    let stated = |factor| rating.level(factor).map(|level| level.text.clone());
    let computed = rating
        .score
        .filter(|_| matches!(scales.method, Method::Matrix | Method::Fmea));
    let computed = computed.map(|score| score.to_string());
    // An FMEA's stated RPN has a column of its own, and ranks nothing where it can be computed.
    let score = match scales.method {
        Method::Fmea => computed.or_else(|| stated(Factor::StatedScore)),
        _ => stated(Factor::StatedScore).or(computed),
    };
    let band = rating.band(scales);
    let name = stated(Factor::StatedRating).or_else(|| band.map(|band| band.name.clone()));
    let words: Vec<String> = score.into_iter().chain(name).collect();
    let steps = scales.factors().filter_map(|factor| {
        let label = scales.label(factor, rating.step(factor)?);
        Some(format!("{} {label}", scales.title(factor).to_lowercase()))
    });
    let mut title = steps.collect::<Vec<_>>().join(", ");
    if let (Some(score), Some(band)) = (rating.score, band) {
        title += &format!(": score {score}, {}", band.name);
    }
    // Our band's colour would put our verdict on the owner's word.
    let is_off_scale = rating
        .level(Factor::StatedRating)
        .is_some_and(|it| it.step.is_none());
    Item::new(words.join(" "))
        .chip(rating.verdict(scales).filter(|_| !is_off_scale))
        .titled(title)
}
