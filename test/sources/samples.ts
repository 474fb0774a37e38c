/** Synthetic records in the layouts that AWS documents. */
export const alb = (status = '200', agent = 'curl/8.0') =>
  `https 2024-01-01T00:00:01.186641Z app/lb/50dc 192.0.2.1:2817 10.0.0.1:80 0.000 0.001 0.000 ${status} ${status} 34 366 ` +
  `"GET https://example.com:443/ HTTP/1.1" "${agent}" ECDHE-RSA TLSv1.2 arn:aws:elb:x "Root=1-58" "example.com" "-" 0 ` +
  `2024-01-01T00:00:01.000000Z "forward" "-" "-" "10.0.0.1:80" "${status}" "-" "-"`;

export const s3 = (bytes = '113', agent = 'S3Console/0.4') =>
  `79a59df9 shop [06/Feb/2019:01:00:38 +0100] 192.0.2.3 - 3E57427F3 REST.GET.OBJECT 007 "GET /shop/007 HTTP/1.1" 200 - ` +
  `${bytes} - 7 - "-" "${agent}" - s9lzHY= SigV4 ECDHE-RSA AuthHeader shop.s3.amazonaws.com TLSv1.2`;

export const BROWSER = 'Mozilla/5.0 (X11; Linux) AppleWebKit/537.36 (KHTML, like Gecko)';
