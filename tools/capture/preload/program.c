// SPDX-License-Identifier: GPL-2.0
/* Tells whether a program will load the library. The command has this file too. */
#include <fcntl.h>
#include <elf.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "capture/preload/program.h"

/* The kernel's limits on "#!" lines. */
#define MAX_FIRST_LINE		256
#define MAX_INTERPRETERS	4

static bool is_executable(const char *path, struct stat *status)
{
	return !stat(path, status) && S_ISREG(status->st_mode) && !access(path, X_OK);
}

bool program_find(const char *name, char path[PATH_MAX])
{
	const char *directory = "/bin:/usr/bin";
	struct stat status;

	if (strchr(name, '/'))
		return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX;
	for (char **variable = environ; variable && *variable; variable++)
		if (!strncmp(*variable, "PATH=", strlen("PATH=")))
			directory = *variable + strlen("PATH=");
	do {
		int length = strcspn(directory, ":");

		if (snprintf(path, PATH_MAX, "%.*s%s%s", length, directory, length ? "/" : "",
			     name) < PATH_MAX && is_executable(path, &status))
			return true;
		directory += length;
	} while (*directory++);
	return false;
}

static const char *elf_obstacle(int fd)
{
	Elf64_Phdr segment;
	Elf64_Ehdr header;

	if (pread(fd, &header, sizeof(header), 0) != sizeof(header))
		return NULL;
	if (header.e_ident[EI_CLASS] != ELFCLASS64)
		return "is not a 64-bit program";
	for (unsigned int i = 0; i < header.e_phnum; i++)
		if (pread(fd, &segment, sizeof(segment), header.e_phoff + i * sizeof(segment)) !=
		    sizeof(segment) || segment.p_type == PT_INTERP)
			return NULL;
	return "is statically linked";
}

static const char *find_obstacle(const char *path, unsigned int depth)
{
	char line[MAX_FIRST_LINE + 1] = "", *interpreter;
	const char *obstacle = NULL;
	struct stat status;
	int fd;

	if (depth > MAX_INTERPRETERS || !is_executable(path, &status))
		return NULL;
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		if (read(fd, line, MAX_FIRST_LINE) > SELFMAG && !memcmp(line, ELFMAG, SELFMAG))
			obstacle = elf_obstacle(fd);
		close(fd);
	}
	if (strncmp(line, "#!", 2)) {
		if (status.st_mode & S_ISUID)
			return "is setuid";
		return status.st_mode & S_ISGID ? "is setgid" : obstacle;
	}
	interpreter = line + 2 + strspn(line + 2, " \t");
	interpreter[strcspn(interpreter, " \t\n")] = '\0';
	return find_obstacle(interpreter, depth + 1) ?
	       "has a statically linked, setuid or 32-bit interpreter" : NULL;
}

const char *program_obstacle(const char *path)
{
	return find_obstacle(path, 0);
}
