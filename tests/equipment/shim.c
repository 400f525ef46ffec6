/* An EGL library that hands everything to the system's, and misbehaves as SHIM_MODE says
 * when glPointSize is called with SHIM_SIZE, or else with 37. SHIM_MARK names a file that
 * outlives the process. */
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void *real(const char *name)
{
    static void *library;
    if (!library) library = dlopen(SYSTEM_EGL, RTLD_NOW);
    return ((void *(*)(const char *))dlsym(library, "eglGetProcAddress"))(name);
}

static int mode(const char *name) { return getenv("SHIM_MODE") && !strcmp(getenv("SHIM_MODE"), name); }
static int marked(void) { return getenv("SHIM_MARK") && !access(getenv("SHIM_MARK"), F_OK); }

static void mark(void)
{
    FILE *file = fopen(getenv("SHIM_MARK"), "w");
    fprintf(file, "%d\n", getpid());
    fclose(file);
}

static int lost;

static void point_size(float size)
{
    if (size == (getenv("SHIM_SIZE") ? atof(getenv("SHIM_SIZE")) : 37)) {
        int first_time = !marked();
        printf("last words \033[31m</script>\n");
        fflush(stdout);
        if (getenv("SHIM_MARK")) mark();
        if (mode("segfault") || mode("gone")) raise(SIGSEGV);
        if (mode("abort")) abort();
        if (mode("exit")) exit(0);
        if (mode("lost")) lost = 1;
        if (mode("hang") || (mode("hang-once") && first_time)) for (;;) pause();
        if (mode("wrong") || (mode("wrong-once") && first_time)) size = 35;
        if (mode("otherwise-wrong")) size = 33;
        if (mode("right-once") && !first_time) size = 35;
        if (mode("unsteady")) size = first_time ? 35 : 33;
    }
    ((void (*)(float))real("glPointSize"))(size);
}

static unsigned get_error(void) { return lost ? 0x0507 : ((unsigned (*)(void))real("glGetError"))(); }

static const char *get_string(unsigned name)
{
    if (mode("dead") || (mode("gone") && marked())) return NULL;
    if (name == 0x1F01 && getenv("SHIM_RENDERER")) return getenv("SHIM_RENDERER");
    return ((const char *(*)(unsigned))real("glGetString"))(name);
}

static void get_float(unsigned name, float *values)
{
    ((void (*)(unsigned, float *))real("glGetFloatv"))(name, values);
    if (getenv("SHIM_RANGE") && (name == 0x846D || name == 0x0B12))
        sscanf(getenv("SHIM_RANGE"), "%f %f", values, values + 1);
}

static void clear(unsigned mask)
{
    if (!mode("blind")) ((void (*)(unsigned))real("glClear"))(mask);
}

/* SHIM_STUCK names a switch, or the attenuation, that cannot be put back as it was at first. */
static int stuck(unsigned name) { return getenv("SHIM_STUCK") && name == atoi(getenv("SHIM_STUCK")); }

static void disable(unsigned name)
{
    if (!stuck(name)) ((void (*)(unsigned))real("glDisable"))(name);
}

static void point_parameters(unsigned name, const float *values)
{
    if (!stuck(name) || values[0] != 1 || values[1] || values[2])
        ((void (*)(unsigned, const float *))real("glPointParameterfv"))(name, values);
}

void *eglGetProcAddress(const char *name)
{
    if (!strcmp(name, "glPointSize")) return point_size;
    if (!strcmp(name, "glGetError")) return get_error;
    if (!strcmp(name, "glGetString")) return get_string;
    if (!strcmp(name, "glGetFloatv")) return get_float;
    if (!strcmp(name, "glClear")) return clear;
    if (!strcmp(name, "glDisable")) return disable;
    if (!strcmp(name, "glPointParameterfv")) return point_parameters;
    return real(name);
}
