apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: coterie
  # Any controller must do the same: stream bodies of any size, and outwait --max-wait.
  annotations:
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3900"
spec:
  ingressClassName: nginx
  tls:
    - hosts: [coterie.example.com]
      secretName: coterie-tls
  rules:
    - host: coterie.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: coterie
                port: {name: http}
