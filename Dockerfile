FROM dolfinx/dolfinx:v0.11.0

# The image finds DOLFINx through PYTHONPATH, so that is left alone, and the extra [binary] is not wanted.
COPY . /opt/arch-fenicsx
RUN python3 -m pip install --no-cache-dir --editable /opt/arch-fenicsx

# `docker run --rm` keeps nothing, so the forms and Matplotlib's list of fonts are made now.
# `--user` may name anyone, who has no home in the image: the caches are open to all.
ENV HOME=/tmp XDG_CACHE_HOME=/opt/cache MPLCONFIGDIR=/opt/cache/matplotlib
RUN python3 -m arch_fenicsx.precompile \
    && python3 -c "import matplotlib.font_manager" \
    && chmod -R a+rX /opt/arch-fenicsx \
    && chmod -R a+rwX /opt/cache

WORKDIR /data
CMD ["sh", "-ec", "for demo in /opt/arch-fenicsx/demos/*.py; do echo \"== $demo\"; python3 \"$demo\"; done"]
