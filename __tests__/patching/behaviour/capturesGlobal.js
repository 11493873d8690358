const decode = atob;

exports.decode = () => decode('cmVhbA==');
