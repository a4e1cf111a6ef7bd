FROM dolfinx/dolfinx:v0.11.0

# The image finds DOLFINx through PYTHONPATH, so that is left alone, and the extra [binary] is not wanted.
COPY . /opt/arch-fenicsx
RUN python3 -m pip install --no-cache-dir --editable /opt/arch-fenicsx

WORKDIR /data
CMD ["sh", "-ec", "for demo in /opt/arch-fenicsx/demos/*.py; do echo \"== $demo\"; python3 \"$demo\"; done"]
