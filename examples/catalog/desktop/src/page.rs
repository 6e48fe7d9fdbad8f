use catalog_logic::{Book, BookSearch, Catalog, Layout, ReadingList};
use eframe::egui::{
    Align, Button, CentralPanel, FontSelection, Frame, Margin, Panel, RichText, ScrollArea, Sides,
    TextEdit, Ui, text::LayoutJob, vec2,
};

pub fn show(ui: &mut Ui, catalog: Catalog) {
    let frame = Frame::new().fill(ui.visuals().panel_fill).inner_margin(12);
    let top = Panel::top("header").frame(frame);
    top.show(ui, |ui| header(ui, catalog));

    let room = ui.available_size();
    let side = match catalog.layout.get() {
        Layout::Split => Panel::right("beside").exact_size(room.x * 0.4),
        Layout::Stacked => Panel::bottom("under").exact_size(room.y * 0.36),
    };
    let side = side.frame(frame).resizable(false);
    side.show(ui, |ui| reading_list(ui, catalog.list));
    let center = CentralPanel::default().frame(frame);
    center.show(ui, |ui| search(ui, catalog.search, catalog.list));
}

fn header(ui: &mut Ui, catalog: Catalog) {
    let title = RichText::new("Catalog").color(ui.visuals().hyperlink_color);
    let buttons = |ui: &mut Ui| {
        let is_dark = catalog.theme.is_dark.get();
        if ui.button(if is_dark { "Light" } else { "Dark" }).clicked() {
            catalog.theme.toggle();
        }
        let sign = catalog.user.get().map(|user| format!("Sign out {user}"));
        if ui.button(sign.as_deref().unwrap_or("Sign in")).clicked() {
            catalog.sign_in_or_out();
        }
        if ui.button("New book").clicked() {
            catalog.add_book();
        }
    };
    Sides::new().show(ui, |ui| ui.heading(title), buttons);
}

fn search(ui: &mut Ui, search: BookSearch, list: ReadingList) {
    let input = search.query.edit(|query| {
        let input = text_box(query).hint_text("Search by title or author");
        ui.add(input).accessible_name("Search")
    });
    if ui.cumulative_pass_nr() == 0 {
        input.request_focus();
    }
    if search.failed.get() {
        ui.colored_label(ui.visuals().error_fg_color, search.status.get());
        if ui.button("Retry").clicked() {
            search.retry();
        }
    } else {
        ui.label(RichText::new(search.status.get()).small().weak());
    }
    books(ui, &search.books.get(), list);
}

fn reading_list(ui: &mut Ui, list: ReadingList) {
    let buttons = |ui: &mut Ui| {
        if (ui.add_enabled(list.can_redo.get(), Button::new("Redo"))).clicked() {
            list.redo();
        }
        if (ui.add_enabled(list.can_undo.get(), Button::new("Undo"))).clicked() {
            list.undo();
        }
    };
    let title = RichText::new("Reading list").size(17.0);
    Sides::new().show(ui, |ui| ui.label(title), buttons);
    if list.books.with(Vec::is_empty) {
        ui.weak("Nothing saved yet.");
    }
    // A copy, since a row's button writes to the list that `with` would be borrowing.
    books(ui, &list.books.get(), list);
}

fn books(ui: &mut Ui, books: &[Book], list: ReadingList) {
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 5.0;
        let card = Frame::group(ui.style()).fill(ui.visuals().window_fill);
        let card = card.inner_margin(Margin::symmetric(10, 5));
        for book in books {
            ui.push_id(book, |ui| card.show(ui, |ui| row(ui, book, list)));
        }
    });
}

fn row(ui: &mut Ui, book: &Book, list: ReadingList) {
    let text = |ui: &mut Ui| {
        // One label, so that a long line is cut short once.
        let (mut line, byline) = (LayoutJob::default(), format!("  {}", book.byline()));
        for part in [
            RichText::new(&book.title),
            RichText::new(byline).small().weak(),
        ] {
            part.append_to(&mut line, ui.style(), FontSelection::Default, Align::Center);
        }
        ui.label(line);
    };
    let button = |ui: &mut Ui| {
        let is_saved = list.contains(book);
        let verb = if is_saved { "Remove" } else { "Save" };
        let button = ui.add(
            Button::new(verb)
                .selected(is_saved)
                .min_size(vec2(72.0, 0.0)),
        );
        if (button.accessible_name(format!("{verb} {}", book.title))).clicked() {
            list.toggle(book);
        }
    };
    Sides::new().shrink_left().truncate().show(ui, text, button);
}

pub fn text_box(text: &mut String) -> TextEdit<'_> {
    let input = TextEdit::singleline(text).desired_width(f32::INFINITY);
    input.margin(Margin::symmetric(10, 8))
}
