"""What each worker of an embedded Ray imports first."""

from hfsbench.platform.workers.ray_internals import skip_serializers

skip_serializers()
