// SPDX-License-Identifier: GPL-2.0
/* The full-screen display, and its keys. */
#include <curses.h>
#include <locale.h>
#include <poll.h>
#include <unistd.h>

#include "lib/message.h"
#include "view/top/top.h"

#define PAIR_STARVED 1

struct display {
	bool paused;
	int first;		/* the line of the layout that is at the top */
	int nr_lines;		/* of the layout */
};

/* The first and the last row are the title and the keys. */
static int body_rows(void)
{
	return LINES > 2 ? LINES - 2 : 0;
}

static void draw_row(int row, chtype look, const char *text)
{
	attrset(look);
	mvhline(row, 0, ' ' | look, COLS);
	mvaddnstr(row, 0, text, COLS);
}

static void draw_line(void *data, enum line_style style, const char *text)
{
	const chtype looks[] = {
		[LINE_PLAIN]	= A_NORMAL,
		[LINE_POOL]	= A_BOLD,
		[LINE_HEADER]	= A_REVERSE,
		[LINE_STARVED]	= A_BOLD | COLOR_PAIR(PAIR_STARVED),
		[LINE_STOPPED]	= A_DIM,
	};
	struct display *display = data;
	int row = display->nr_lines++ - display->first;

	if (row >= 0 && row < body_rows())
		draw_row(row + 1, looks[style], text);
}

static void draw_body(struct top *top, struct display *display)
{
	erase();
	display->nr_lines = 0;
	top_layout(top, draw_line, display);
}

static void draw(struct top *top, struct display *display)
{
	char title[128];
	int last_start;

	draw_body(top, display);
	last_start = display->nr_lines > body_rows() ? display->nr_lines - body_rows() : 0;
	if (display->first < 0 || display->first > last_start) {
		display->first = display->first < 0 ? 0 : last_start;
		draw_body(top, display);
	}
	snprintf(title, sizeof(title), "pagelab top: every %g s, in %s, by %s%s%s", top->delay,
		 top->bytes ? "bytes" : "pages", column_names[top->order],
		 display->paused ? ", PAUSED" : "",
		 display->first < last_start ? ", more below" : "");
	draw_row(0, A_REVERSE, title);
	draw_row(LINES - 1, A_DIM, "q quit   s sort   u unit   space pause   arrows scroll");
	refresh();
}

/* Returns false to quit. */
static bool obey(struct top *top, struct display *display, int key)
{
	switch (key) {
	case 'q':
		return false;
	case 's':
		top->order = (top->order + 1) % NR_COLUMNS;
		break;
	case 'u':
		top->bytes = !top->bytes;
		break;
	case ' ':
		display->paused = !display->paused;
		break;
	case KEY_UP:
	case KEY_DOWN:
		display->first += key == KEY_UP ? -1 : 1;
		break;
	case KEY_PPAGE:
	case KEY_NPAGE:
		display->first += key == KEY_PPAGE ? -body_rows() : body_rows();
		break;
	case KEY_HOME:
	case KEY_END:
		display->first = key == KEY_HOME ? 0 : display->nr_lines;
		break;
	}
	return true;
}

/* getch() fails alike at a time-out and when the terminal has gone. */
static bool hung_up(void)
{
	struct pollfd input = { .fd = STDIN_FILENO };

	return poll(&input, 1, 0) > 0;
}

static SCREEN *open_screen(void)
{
	SCREEN *screen;

	setlocale(LC_CTYPE, "");
	screen = newterm(NULL, stdout, stdin);
	if (!screen)
		die("the terminal type '%s' is unknown: set TERM, or use --batch", getenv("TERM") ?: "");
	cbreak();
	noecho();
	keypad(stdscr, true);
	curs_set(0);
	if (has_colors() && start_color() == OK && use_default_colors() == OK)
		init_pair(PAIR_STARVED, COLOR_RED, -1);
	return screen;
}

void top_run_screen(struct top *top)
{
	SCREEN *screen = open_screen();
	struct display display = {};
	u64 updates = 1;

	for (;;) {
		double left = top->now.time + top->delay - monotonic_seconds();
		int key;

		draw(top, &display);
		timeout(display.paused ? -1 : left > 0 ? left * 1000 + 1 : 0);
		key = getch();
		if (key == ERR ? hung_up() : !obey(top, &display, key))
			break;
		if (display.paused || monotonic_seconds() < top->now.time + top->delay)
			continue;
		if (updates++ == top->count)
			break;
		top_update(top);
	}
	endwin();
	delscreen(screen);
}
