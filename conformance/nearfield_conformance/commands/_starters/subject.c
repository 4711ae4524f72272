/* A starter subject for nearfield-conformance. Replace the formulas with calls to your code.
 *
 *   cc -O2 -o subject subject.c -lm
 *   nearfield check --command ./subject
 *
 * To add an operation, write a function like these two and add a row to OPERATIONS;
 * `nearfield list --operations` shows the names. Print to standard error only.
 */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846

static double real_argument(const char *name);
static int complex_argument(const char *name, double complex *values, int capacity);
static void reply_real(double value);
static void reply_complex(const double complex *values, int length);
static void reply_error(const char *kind, const char *message);

static void loop_inductance(void) {
    double b = real_argument("loop_radius"), a = real_argument("wire_radius");
    if (a > 0 && a < b)
        reply_real(4e-7 * PI * b * (log(8 * b / a) - 2));
    else
        reply_error("domain", "wire_radius must be positive and below loop_radius");
}

static void scan_poynting(void) {
    double complex e[3], h[3], s[3];
    if (complex_argument("e", e, 3) != 3 || complex_argument("h", h, 3) != 3) {
        reply_error("domain", "e and h must have three components");
        return;
    }
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        s[i] = (e[j] * conj(h[k]) - e[k] * conj(h[j])) / 2;
    }
    reply_complex(s, 3);
}

static const struct {
    const char *name;
    void (*answer)(void);
} OPERATIONS[] = {
    {"loop.inductance", loop_inductance},
    {"scan.poynting", scan_poynting},
};

/* The rest speaks the protocol. It reads the suite's own requests, not JSON at large. */

static char request[1 << 24];

/* The text of the value that follows "key": in the request, looking from `start` on. */
static const char *value_of(const char *start, const char *key) {
    char quoted[80];
    snprintf(quoted, sizeof quoted, "\"%s\":", key);
    const char *found = strstr(start, quoted);
    if (!found) {
        fprintf(stderr, "the request has no %s\n", key);
        exit(1);
    }
    found += strlen(quoted);
    return found + strspn(found, " ");
}

/* Read a number, or a nested array row by row, into every `stride`th double. Returns the count. */
static int read_numbers(const char *text, double *values, int stride, int capacity) {
    int count = 0, depth = 0;
    do {
        char *end;
        double value = strtod(text + (*text == '"'), &end); /* "inf" and "nan" are quoted */
        if (*text != ' ' && end > text + (*text == '"')) {
            if (count < capacity) values[count * stride] = value;
            count++;
            text = end + (*end == '"');
        } else {
            depth += (*text == '[') - (*text == ']');
            text++;
        }
    } while (depth > 0 && *text);
    return count;
}

static double real_argument(const char *name) {
    double value = NAN;
    read_numbers(value_of(value_of(request, "args"), name), &value, 1, 1);
    return value;
}

static int complex_argument(const char *name, double complex *values, int capacity) {
    const char *text = value_of(value_of(request, "args"), name);
    read_numbers(value_of(text, "re"), (double *)values, 2, capacity);
    return read_numbers(value_of(text, "im"), (double *)values + 1, 2, capacity);
}

static void print_number(double value) {
    if (isfinite(value))
        printf("%.17g", value);
    else
        printf("\"%s\"", isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");
}

static void reply_real(double value) {
    printf("\"result\": ");
    print_number(value);
}

/* A vector of `length` entries, or a scalar if `length` is 0. */
static void reply_complex(const double complex *values, int length) {
    for (int part = 0; part < 2; part++) {
        printf("%s%s", part ? ", \"im\": " : "\"result\": {\"re\": ", length ? "[" : "");
        for (int i = 0; i == 0 || i < length; i++) {
            if (i) printf(", ");
            print_number(part ? cimag(values[i]) : creal(values[i]));
        }
        printf("%s%s", length ? "]" : "", part ? "}" : "");
    }
}

/* The message goes out as it is, so keep quotes and backslashes out of it. */
static void reply_error(const char *kind, const char *message) {
    printf("\"error\": {\"kind\": \"%s\", \"message\": \"%s\"}", kind, message);
}

int main(void) {
    const size_t count = sizeof OPERATIONS / sizeof *OPERATIONS;
    while (fgets(request, sizeof request, stdin)) {
        char name[64] = "";
        sscanf(value_of(request, "op"), "\"%63[^\"]", name);
        printf("{\"id\": %ld, ", strtol(value_of(request, "id"), NULL, 10));
        size_t row = 0;
        while (row < count && strcmp(name, OPERATIONS[row].name) != 0) row++;
        if (row < count) {
            OPERATIONS[row].answer();
        } else if (strcmp(name, "hello") == 0) {
            printf("\"protocol\": 1, \"name\": \"starter-c\", \"version\": \"0.1\", \"operations\": [");
            for (row = 0; row < count; row++) printf("%s\"%s\"", row ? ", " : "", OPERATIONS[row].name);
            printf("]");
        } else {
            reply_error("unsupported", "no such operation");
        }
        printf("}\n");
        fflush(stdout);
    }
    return 0;
}
