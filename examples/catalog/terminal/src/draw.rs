use catalog_logic::{Dialog, Layout as Arrangement, SHORTCUTS};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::prelude::*;
use ratatui::widgets::{Block, BorderType, Clear, Padding, Paragraph, Row, Table, Wrap};

use crate::{Pane, Screen};

/// Colours from the 256 that nearly every terminal has.
#[derive(Clone, Copy)]
struct Palette {
    page: Style,
    selection: Color,
    muted: Color,
    accent: Color,
    problem: Color,
}

impl Palette {
    fn new(is_dark: bool) -> Self {
        let pick = |dark, light| Color::Indexed(if is_dark { dark } else { light });
        Self {
            page: Style::new().fg(pick(253, 235)).bg(pick(234, 231)),
            selection: pick(237, 254),
            muted: pick(245, 242),
            accent: pick(79, 29),
            problem: pick(210, 160),
        }
    }

    fn panel(self, title: &str, is_active: bool) -> Block<'static> {
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(if is_active { self.accent } else { self.muted })
            .padding(Padding::horizontal(1))
            .style(self.page)
            .title(format!(" {title} ").bold())
    }

    /// Keys and what they do. The spaces within a hint do not break.
    fn hints(self, hints: &[(&str, &str)]) -> Line<'static> {
        let spans = hints.iter().flat_map(|(key, action)| {
            let action = format!(" {action}").replace(' ', "\u{a0}") + "  ";
            [key.to_string().fg(self.accent), action.fg(self.muted)]
        });
        spans.collect()
    }
}

impl Screen {
    /// Draws one frame.
    pub fn draw(&mut self, frame: &mut Frame) {
        let catalog = self.catalog;
        let colors = Palette::new(catalog.theme.is_dark.get());
        frame.render_widget(Block::new().style(colors.page), frame.area());

        let (panes, footer_height) = match catalog.layout.get() {
            Arrangement::Split => (Layout::horizontal([Fill(3), Fill(2)]), 1),
            Arrangement::Stacked => (Layout::vertical([Fill(3), Fill(2)]), 2),
        };
        let page = Layout::vertical([Length(1), Length(3), Fill(1), Length(footer_height)]);
        let [header, search, body, footer] = frame.area().layout(&page.horizontal_margin(1));
        let [found, saved] = body.layout(&panes);

        let (user, sign) = match catalog.user.get() {
            Some(user) => (user, "sign out"),
            None => ("not signed in".into(), "sign in"),
        };
        frame.render_widget(" Catalog".bold().fg(colors.accent), header);
        frame.render_widget(
            (user + " ").fg(colors.muted).into_right_aligned_line(),
            header,
        );
        let (block, query) = (colors.panel("Search", false), catalog.search.query.get());
        text_box(frame, search, block, &query, catalog.dialog().is_none());
        self.draw_books(frame, found, Pane::Found, colors);
        self.draw_books(frame, saved, Pane::Saved, colors);
        let hints = colors.hints(&[
            ("Enter", "save/remove"),
            ("Tab", "pane"),
            (&key("new book"), "add a book"),
            (&key("sign in or out"), sign),
            (&key("dark or light"), "theme"),
            ("^C", "quit"),
        ]);
        frame.render_widget(Paragraph::new(hints).wrap(Wrap { trim: true }), footer);

        if let Some(dialog) = catalog.dialog() {
            frame.buffer_mut().set_style(body, colors.muted);
            self.draw_dialog(frame, dialog, colors);
        }
        self.draw_toasts(frame, body.inner(Margin::new(2, 1)), colors);
    }

    fn draw_books(&mut self, frame: &mut Frame, area: Rect, pane: Pane, colors: Palette) {
        let (search, list, books) = (self.catalog.search, self.catalog.list, self.books(pane));
        let is_active = pane == self.pane;
        let title = match pane {
            Pane::Found => search.status.get(),
            Pane::Saved => "Reading list".into(),
        };
        let mut block = colors.panel(&title, is_active);
        if pane == Pane::Found && search.failed.get() {
            let retry = Paragraph::new(colors.hints(&[(&key("retry"), "retry")]));
            return frame.render_widget(retry.block(block.border_style(colors.problem)), area);
        }
        if pane == Pane::Saved {
            for (can, label) in [(list.can_undo, "undo"), (list.can_redo, "redo")] {
                if can.get() {
                    let hint = format!(" {} {label} ", key(label));
                    block = block.title(Line::from(hint).right_aligned());
                }
            }
            if books.is_empty() {
                let empty = Paragraph::new("Nothing saved yet.".fg(colors.muted));
                return frame.render_widget(empty.block(block), area);
            }
        }

        let rows = books.iter().map(|book| {
            Row::new([
                if list.contains(book) { "★" } else { "" }.fg(colors.accent),
                book.title.as_str().into(),
                book.author.as_str().fg(colors.muted),
                book.year.to_string().fg(colors.muted),
            ])
        });
        let author = if area.width < 50 { Length(0) } else { Fill(2) };
        let mut table = Table::new(rows, [Length(1), Fill(3), author, Length(4)]).block(block);
        if is_active {
            table = table.row_highlight_style(Style::new().bg(colors.selection));
        }
        let state = &mut self.rows[pane as usize];
        state.selected_mut().get_or_insert(0);
        frame.render_stateful_widget(table, area, state);
    }

    fn draw_dialog(&self, frame: &mut Frame, dialog: Dialog, colors: Palette) {
        let inputs = dialog.inputs.get();
        let height = 3 * inputs.len() as u16 + 4;
        let area = frame.area().centered(Length(48), Length(height));
        let block = colors.panel(dialog.title, true);
        let rows = [Length(1)]
            .into_iter()
            .chain(inputs.iter().map(|_| Length(3)));
        let rows = Layout::vertical(rows.chain([Length(1)])).split(block.inner(area));
        frame.render_widget(Clear, area);
        frame.render_widget(block, area);
        frame.render_widget(dialog.note.fg(colors.muted), rows[0]);

        for (at, input) in inputs.iter().enumerate() {
            let has_cursor = at == self.input.get();
            let mut block = colors.panel(input.label, has_cursor);
            if let Some(error) = input.field.error.get() {
                block = block.title_bottom(format!(" {error} ").fg(colors.problem));
            }
            let mut text = input.field.value.get();
            if input.is_secret {
                text = "•".repeat(text.chars().count());
            }
            text_box(frame, rows[at + 1], block, &text, has_cursor);
        }
        let status = match dialog.error.get() {
            Some(error) => error.fg(colors.problem).into(),
            None if dialog.submitting.get() => "Sending…".into(),
            None => colors.hints(&[("Enter", "send"), ("Tab", "next"), ("Esc", "cancel")]),
        };
        frame.render_widget(status, rows[inputs.len() + 1]);
    }

    fn draw_toasts(&self, frame: &mut Frame, area: Rect, colors: Palette) {
        let toasts = self.catalog.toasts.shown.get();
        for (toast, row) in toasts.iter().rev().zip(area.rows().rev()) {
            let color = match toast.notice.is_problem {
                true => colors.problem,
                false => colors.accent,
            };
            let text = Span::styled(format!(" {} ", toast.notice.text), colors.page);
            let text = text.fg(color).reversed();
            let [_, right] =
                row.layout(&Layout::horizontal([Fill(1), Length(text.width() as u16)]));
            frame.render_widget(text, right);
        }
    }
}

/// The keys of the logic's shortcut with this label.
fn key(label: &str) -> String {
    let shortcut = SHORTCUTS.iter().find(|it| it.1 == label);
    format!("^{}", shortcut.expect("the logic has this shortcut").0)
}

/// One line of text, scrolled so that its end shows.
fn text_box(frame: &mut Frame, area: Rect, block: Block, text: &str, has_cursor: bool) {
    let inner = block.inner(area);
    let width = u16::try_from(Line::from(text).width()).unwrap_or(u16::MAX);
    let hidden = width.saturating_sub(inner.width.saturating_sub(1));
    frame.render_widget(Paragraph::new(text).scroll((0, hidden)).block(block), area);
    if has_cursor {
        frame.set_cursor_position((inner.x + (width - hidden), inner.y));
    }
}
