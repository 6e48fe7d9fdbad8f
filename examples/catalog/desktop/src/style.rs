use eframe::egui::{Color32, Context, FontId, Stroke, TextStyle, vec2};

/// Sets egui's dark and light styles. The views take every colour from them.
pub fn install(ctx: &Context) {
    ctx.all_styles_mut(|style| {
        for (name, size) in [
            (TextStyle::Heading, 22.0),
            (TextStyle::Body, 15.0),
            (TextStyle::Button, 14.0),
            (TextStyle::Small, 13.0),
        ] {
            style.text_styles.insert(name, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(8.0, 8.0);
        style.spacing.button_padding = vec2(10.0, 5.0);
        style.spacing.interact_size.y = 28.0;
        style.spacing.menu_margin = 18.into();
        style.interaction.selectable_labels = false;

        let visuals = &mut style.visuals;
        // A blinking cursor would draw two frames a second for as long as a text box has the focus.
        visuals.text_cursor.blink = false;

        let is_dark = visuals.dark_mode;
        let pick = |dark: u32, light: u32| {
            let [_, red, green, blue] = if is_dark { dark } else { light }.to_be_bytes();
            Color32::from_rgb(red, green, blue)
        };
        let (card, accent) = (pick(0x22262b, 0xffffff), pick(0x5fd7af, 0x0b7a5a));
        let line = Stroke::new(1.0, pick(0x3a4048, 0xd9dde2));
        visuals.panel_fill = pick(0x17191c, 0xf3f5f7);
        visuals.window_fill = card;
        visuals.extreme_bg_color = card;
        visuals.window_stroke = line;
        visuals.hyperlink_color = accent;
        visuals.selection.stroke.color = accent;
        visuals.selection.bg_fill = pick(0x23493e, 0xd3f0e5);
        visuals.error_fg_color = pick(0xff8787, 0xc22727);
        visuals.weak_text_color = Some(pick(0xa0a8b2, 0x565f69));

        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke = line;
        widgets.inactive.bg_stroke = line;
        widgets.inactive.weak_bg_fill = card;
        for state in [
            &mut widgets.noninteractive,
            &mut widgets.inactive,
            &mut widgets.hovered,
            &mut widgets.active,
        ] {
            state.corner_radius = 6.into();
            state.fg_stroke.color = pick(0xeceff2, 0x14181c);
        }
    });
}
