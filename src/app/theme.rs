//! Colours, type and spacing, in a dark and a light theme.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, Style, TextStyle, Theme, Ui, vec2,
};

/// The rounding of buttons and fields.
pub(super) const ROUNDING: u8 = 6;
/// The rounding of pictures and floating panels.
pub(super) const CARD_ROUNDING: u8 = 10;
pub(super) const BODY_SIZE: f32 = 13.0;
pub(super) const SMALL_SIZE: f32 = 11.5;
/// Behind marks that sit on a picture, whatever the theme.
pub(super) const SCRIM: Color32 = Color32::from_rgba_premultiplied(10, 12, 15, 190);
/// Marks a choice on a picture, whatever the theme.
pub(super) const HIGHLIGHT: Color32 = Color32::from_rgb(0xf4, 0xb7, 0x4f);

const BOLD: &str = "bold";

/// The colours of one theme, by role.
#[derive(Clone, Copy)]
pub(super) struct Palette {
    /// Behind the gallery and the map.
    pub canvas: Color32,
    pub panel: Color32,
    /// Buttons and fields at rest.
    pub raised: Color32,
    pub hovered: Color32,
    pub line: Color32,
    pub text: Color32,
    pub muted: Color32,
    /// The next step, and whatever is chosen.
    pub accent: Color32,
    pub on_accent: Color32,
    pub good: Color32,
    pub warning: Color32,
    pub danger: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    let [_, red, green, blue] = rgb.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

const DARK: Palette = Palette {
    canvas: hex(0x121418),
    panel: hex(0x1b1e23),
    raised: hex(0x292d34),
    hovered: hex(0x363b44),
    line: hex(0x2c3037),
    text: hex(0xe9e7e2),
    muted: hex(0x9ba1ab),
    accent: HIGHLIGHT,
    on_accent: hex(0x241a06),
    good: hex(0x7cc98a),
    warning: hex(0xf0a04b),
    danger: hex(0xf27f72),
};

const LIGHT: Palette = Palette {
    canvas: hex(0xe7e4dd),
    panel: hex(0xfaf9f6),
    raised: hex(0xebe8e1),
    hovered: hex(0xdedad1),
    line: hex(0xdad6cd),
    text: hex(0x22252a),
    muted: hex(0x656a72),
    accent: hex(0xb05e0c),
    on_accent: hex(0xffffff),
    good: hex(0x2c7d3f),
    warning: hex(0xa85d00),
    danger: hex(0xbb3527),
};

impl Palette {
    pub(super) fn of(ui: &Ui) -> Self {
        if ui.visuals().dark_mode { DARK } else { LIGHT }
    }

    /// Behind whatever is chosen.
    pub(super) fn tint(&self) -> Color32 {
        self.panel.lerp_to_gamma(self.accent, 0.18)
    }
}

pub(super) fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub(super) fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD.into()))
}

pub(super) fn colour([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// Installs the typeface and both themes.
pub(super) fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    for (theme, palette) in [(Theme::Dark, DARK), (Theme::Light, LIGHT)] {
        ctx.style_mut_of(theme, |style| {
            set_spacing(style);
            set_colours(style, palette);
        });
    }
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (family, name, weight) in
        [(FontFamily::Proportional, "regular", 420.0), (FontFamily::Name(BOLD.into()), BOLD, 620.0)]
    {
        let mut face = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE);
        face.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.into(), Arc::new(face));
        fonts.families.insert(family, [vec![name.into()], fallbacks.clone()].concat());
    }
    fonts
}

fn set_spacing(style: &mut Style) {
    style.text_styles = [
        (TextStyle::Small, regular(SMALL_SIZE)),
        (TextStyle::Body, regular(BODY_SIZE)),
        (TextStyle::Button, regular(BODY_SIZE)),
        (TextStyle::Heading, bold(18.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]
    .into();
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(8.0, 6.0);
    spacing.button_padding = vec2(9.0, 4.0);
    spacing.interact_size = vec2(36.0, 24.0);
    spacing.menu_margin = Margin::same(8);
    spacing.slider_rail_height = 4.0;
    spacing.icon_width = 16.0;
    spacing.icon_spacing = 7.0;
    spacing.tooltip_width = 300.0;
    spacing.combo_height = 320.0;
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
}

fn set_colours(style: &mut Style, palette: Palette) {
    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.panel;
    visuals.window_stroke = Stroke::new(1.0, palette.hovered);
    visuals.window_corner_radius = CornerRadius::same(CARD_ROUNDING);
    visuals.menu_corner_radius = CornerRadius::same(CARD_ROUNDING);
    visuals.popup_shadow =
        Shadow { offset: [0, 6], blur: 20, spread: 0, color: Color32::from_black_alpha(70) };
    visuals.extreme_bg_color = palette.canvas;
    visuals.faint_bg_color = palette.raised;
    visuals.weak_text_color = Some(palette.muted);
    visuals.hyperlink_color = palette.accent;
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.danger;
    visuals.selection.bg_fill = palette.panel.lerp_to_gamma(palette.accent, 0.35);
    visuals.selection.stroke = Stroke::new(1.0, palette.text);
    visuals.text_cursor.stroke = Stroke::new(1.5, palette.accent);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    visuals.indent_has_left_vline = false;
    let widgets = &mut visuals.widgets;
    for (state, fill) in [
        (&mut widgets.noninteractive, palette.panel),
        (&mut widgets.inactive, palette.raised),
        (&mut widgets.hovered, palette.hovered),
        (&mut widgets.active, palette.hovered),
        (&mut widgets.open, palette.hovered),
    ] {
        state.bg_fill = fill;
        state.weak_bg_fill = fill;
        state.bg_stroke = Stroke::NONE;
        state.fg_stroke = Stroke::new(1.5, palette.text);
        state.corner_radius = CornerRadius::same(ROUNDING);
        state.expansion = 0.0;
    }
    widgets.inactive.bg_fill = palette.hovered;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.line);
}
