//! The cell formats that the sheets share.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder};

pub(super) fn boxed() -> Format {
    Format::new()
        .set_border(FormatBorder::Thin)
        .set_border_color("#b0b7bf")
        .set_text_wrap()
}

pub(super) fn heading() -> Format {
    boxed()
        .set_bold()
        .set_background_color("#dde4ec")
        .set_align(FormatAlign::VerticalCenter)
}

pub(super) fn centred(format: Format) -> Format {
    format
        .set_align(FormatAlign::Center)
        .set_align(FormatAlign::VerticalCenter)
}
