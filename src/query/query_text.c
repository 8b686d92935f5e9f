/*
 * query_text.c
 *		Mending or explaining the usual slips in the text of a query.
 *
 * Only a text that could never be a valid query is mended.  All else here
 * merely chooses the hint of an error that is raised anyway.  The server's own
 * scanner is of no use for that: it raises errors, and hides its token codes.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "common/keywords.h"
#include "mb/pg_wchar.h"
#include "parser/scansup.h"

#include "query/query_text.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static bool
starts_with(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) == 0;
}

static const char *
skip_spaces(const char *at)
{
	while (scanner_isspace(*at))
		at++;
	return at;
}

/* The code point here, if it looks like a space or nothing; otherwise 0. */
static pg_wchar
false_space_at(const char *at)
{
	pg_wchar c;

	if (GetDatabaseEncoding() == PG_LATIN1 ||
		GetDatabaseEncoding() == PG_LATIN9 ||
		GetDatabaseEncoding() == PG_WIN1252)
		return *at == '\xA0' ? 0xA0 : 0;
	if (GetDatabaseEncoding() != PG_UTF8 || (*at & 0xC0) != 0xC0)
		return 0;
	c = utf8_to_unicode((const unsigned char *) at);
	return c == 0xA0 || (c >= 0x2000 && c <= 0x200B) || c == 0x202F ||
				   c == 0x3000 || c == 0xFEFF
			   ? c
			   : 0;
}

static bool
is_letter(const char *at)
{
	return (*at >= 'a' && *at <= 'z') || (*at >= 'A' && *at <= 'Z') ||
		   *at == '_' || (IS_HIGHBIT_SET(*at) && false_space_at(at) == 0);
}

/* Past a name that is not quoted; nowhere if none starts here. */
static const char *
skip_word(const char *at)
{
	if (!is_letter(at))
		return at;
	while (is_letter(at) || (*at >= '0' && *at <= '9') || *at == '$')
		at++;
	return at;
}

/* One of the server's categories, or -1 if no keyword starts here. */
static int
keyword_category(const char *at)
{
	int keyword =
		ScanKeywordLookup(pnstrdup(at, skip_word(at) - at), &ScanKeywords);

	return keyword < 0 ? -1 : ScanKeywordCategories[keyword];
}

static const char *
skip_past(const char *at, const char *end)
{
	const char *found = strstr(at, end);

	return found != NULL ? found + strlen(end) : at + strlen(at);
}

/* "at" is the opening quote, which stands for itself if it is doubled. */
static const char *
skip_quoted(const char *at, bool has_escapes)
{
	char quote = *at++;

	for (; *at != '\0' && (*at != quote || at[1] == quote); at++)
	{
		if (*at == quote || (has_escapes && *at == '\\' && at[1] != '\0'))
			at++;
	}
	return *at == '\0' ? at : at + 1;
}

/* Past a string, a comment or a name; otherwise past one byte. */
static const char *
skip_token(const char *at)
{
	const char *tag_end = at + 1;

	if (*at == '\'' || *at == '"')
		return skip_quoted(at, false);
	if ((*at == 'E' || *at == 'e') && at[1] == '\'')
		return skip_quoted(at + 1, true);
	if (starts_with(at, "--"))
		return skip_past(at, "\n");
	if (starts_with(at, "/*"))
		return skip_past(at + 2, "*/");
	if (*at == '$')
	{
		while (is_letter(tag_end))
			tag_end++;
		if (*tag_end == '$')
			return skip_past(tag_end + 1, pnstrdup(at, tag_end + 1 - at));
	}
	if (false_space_at(at) != 0)
		return at + pg_encoding_mblen(GetDatabaseEncoding(), at);
	return Max(skip_word(at), at + 1);
}

/* Is it just a name, perhaps with a schema, rather than a statement? */
static bool
is_table_name(const char *text)
{
	const char *first = skip_spaces(text);
	const char *at = first;
	int category = keyword_category(first);

	for (;; at++)
	{
		const char *end = *at == '"' ? skip_quoted(at, false) : skip_word(at);

		if (end == at)
			return false;
		at = end;
		if (*at != '.')
			break;
	}
	if (at[strspn(at, " \t\r\n;")] != '\0' || category == RESERVED_KEYWORD)
		return false;

	/* "comment" may be a table, and "commit" is more likely not. */
	return category < 0 || at != skip_word(first) ||
		   OidIsValid(RelnameGetRelid(
			   downcase_identifier(first, (int) (at - first), false, true)));
}

/* Drop a byte-order mark, and read the name of a table as all of its rows. */
const char *
query_text_mend(const char *text)
{
	/* Under other encodings those bytes can be parts of characters. */
	if ((GetDatabaseEncoding() == PG_UTF8 ||
		 pg_database_encoding_max_length() == 1) &&
		starts_with(text, BYTE_ORDER_MARK))
		text += strlen(BYTE_ORDER_MARK);
	return is_table_name(text) ? psprintf("TABLE %s", text) : text;
}

/* The length of a client library's mark for a parameter; 0 if none is here. */
static int
placeholder_length(const char *at)
{
	const char *next;

	if (starts_with(at, "%s") && skip_word(at + 1) == at + 2)
		return 2;
	if (starts_with(at, "%(") && starts_with(skip_word(at + 2), ")s"))
		return (int) (skip_word(at + 2) + 2 - at);
	if (*at != '?')
		return 0;

	/* An operator, such as jsonb's, has an operand after it. */
	next = skip_spaces(at + 1);
	return *next == '\0' || strchr("),;:]=<>+*/", *next) != NULL ||
				   keyword_category(next) == RESERVED_KEYWORD
			   ? 1
			   : 0;
}

/* NULL unless the query seems to mark a parameter in a way of its own. */
const char *
query_text_placeholder_hint(const char *text)
{
	for (const char *at = text; *at != '\0'; at = skip_token(at))
	{
		int length = placeholder_length(at);

		if (length > 0)
			return psprintf(
				"In this query a parameter is written $1, $2, ..., not %.*s. Pass the values in params.",
				length, at);
	}
	return NULL;
}

static const char *
false_space_hint(const char *text)
{
	for (const char *at = text; *at != '\0'; at = skip_token(at))
	{
		pg_wchar c = false_space_at(at);

		if (c != 0)
			return psprintf(
				"Character %d of the query is %s (U+%04X), which SQL takes for a letter. Replace it with a plain space.",
				pg_mbstrlen_with_len(text, (int) (at - text)) + 1,
				c == 0xA0 || c == 0x202F ? "a non-breaking space"
										 : "an unusual space",
				c);
	}
	return NULL;
}

/* An error context callback, for the parsing and analysis of "text". */
void
query_text_explain_error(void *text)
{
	int code = geterrcode();
	const char *hint;

	if (ERRCODE_TO_CATEGORY(code) !=
			ERRCODE_SYNTAX_ERROR_OR_ACCESS_RULE_VIOLATION ||
		code == ERRCODE_INSUFFICIENT_PRIVILEGE)
		return;
	hint = false_space_hint(text);
	if (hint == NULL && code == ERRCODE_SYNTAX_ERROR)
		hint = query_text_placeholder_hint(text);
	if (hint != NULL)
		errhint("%s", hint);
}
