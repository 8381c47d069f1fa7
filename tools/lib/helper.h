/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Commands that are programs of their own.
 *
 * top and report need libraries that would slow every start of pagelab, and that
 * not every system has. Each is a program, pagelab-NAME, made of main.c, view/cmd-NAME.c
 * and view/NAME/, whose NAME_main() replaces the weak one in view/cmd-NAME.c.
 */
#ifndef PAGELAB_LIB_HELPER_H
#define PAGELAB_LIB_HELPER_H

int top_main(int argc, char **argv);
int report_main(int argc, char **argv);

/* Hands over to pagelab-@argv[0], or says that building it takes @libraries. */
_Noreturn void exec_helper(int argc, char **argv, const char *libraries);

#endif
