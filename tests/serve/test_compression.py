"""The store of gzipped copies."""

import gzip
import threading

from explorer.serve.compression import GzipCache


def test_nothing_is_written_once_the_cache_has_closed(tmp_path, monkeypatch):
    """The server then removes its folder, which fails if a file appears meanwhile."""
    scripts, copies = tmp_path / "scripts", tmp_path / "copies"
    scripts.mkdir()
    copies.mkdir()
    for name in "abc":
        (scripts / f"{name}.js").write_text(name)
    cache, compress = GzipCache(str(copies)), gzip.compress
    closing, waited = threading.Thread(target=cache.close), []

    def close_meanwhile(*data, **options):
        closing.start()
        closing.join(0.5)
        waited.append(closing.is_alive())
        return compress(*data, **options)

    monkeypatch.setattr(gzip, "compress", close_meanwhile)
    cache.fill(scripts)
    closing.join()
    assert waited == [True] and len(list(copies.iterdir())) == 1
